package classify

import (
	"slices"
	"testing"
)

func TestAPreviousAgainstThePlainClustersIsOverruled(t *testing.T) {
	seen := &Projection{margins: slices.Repeat([]int16{projectionPacking, -projectionPacking}, 50)}
	agreeing, blind := slices.Repeat([]float32{0.5, -7}, 50), slices.Repeat([]float32{-7, -7}, 50)
	seen.fallBack(agreeing)
	seen.fallBack(blind)
	if agreeing[0] != 0.5 || agreeing[1] != -7 || blind[0] <= 0 || blind[1] >= 0 {
		t.Error(agreeing[:2], blind[:2])
	}
}
