package solver

import (
	"encoding/json"
	"os"
	"testing"

	"scribblecut/internal/npy"
)

func readFile(t *testing.T, name string) []byte {
	data, err := os.ReadFile("testdata/oracle/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// The optima come from CVXOPT's interior-point cone solver.
func TestEveryMethodReachesTheOptima(t *testing.T) {
	var optima []struct {
		Name          string
		Alpha, Energy float64
		Spacing       [3]float64
	}
	if err := json.Unmarshal(readFile(t, "optima.json"), &optima); err != nil || len(optima) == 0 {
		t.Fatal("no optima: ", err)
	}
	eachKernel(t, func(t *testing.T) {
		for _, optimum := range optima {
			costs, _ := npy.Decode(readFile(t, optimum.Name+".costs.npy"))
			weights, _ := npy.Decode(readFile(t, optimum.Name+".weights.npy"))
			sides := costs.Shape[len(costs.Shape)-2:]
			p := Volume{Problem{sides[1], sides[0], costs.Shape[0], costs.Values, weights.Values}, 0, optimum.Spacing}
			if len(costs.Shape) == 4 {
				p.Depth = costs.Shape[1]
			}
			for _, method := range Methods() {
				for _, plain := range []bool{true, false} {
					s := mustNewVolume(t, p, Params{Method: method, Alpha: optimum.Alpha, Tol: 1e-5, Plain: plain})
					r := s.Run(t.Context())
					energy := volumeEnergy(p, optimum.Alpha, s.Field(nil))
					if r.Status != Converged || !near(energy, optimum.Energy, 3e-5) || r.LowerBound > optimum.Energy*(1+1e-6) {
						t.Errorf("%s %v plain=%v: energy %v, want %v; %+v", optimum.Name, method, plain, energy, optimum.Energy, r)
					}
				}
			}
		}
	})
}
