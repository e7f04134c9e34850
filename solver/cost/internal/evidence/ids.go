package evidence

// A ClueID names one kind of clue. Its text is that of its constant, which is how ../fit writes the weights.
type ClueID string

// The clues that every label has.
const (
	clueLook       ClueID = "clueLook"       // how common the region's look is under the label's strokes
	clueLookNearby ClueID = "clueLookNearby" // the same, among strokes close by
	clueLookAround ClueID = "clueLookAround" // the label's share of the looks within the same outlines
	cluePath       ClueID = "cluePath"       // geodesic distance to the strokes
	clueLookPath   ClueID = "clueLookPath"   // distance in changes of the label's share
	clueTouch      ClueID = "clueTouch"      // 1 on a stroke, fading within a few regions
)

// The clues for or against the background that come from the frame: the box, or the image's border.
const (
	clueFrameLook     ClueID = "clueFrameLook"
	clueFramePath     ClueID = "clueFramePath"
	clueFrameTouch    ClueID = "clueFrameTouch"
	clueOffCentre     ClueID = "clueOffCentre"
	clueFrameDistance ClueID = "clueFrameDistance"
	clueCoreLook      ClueID = "clueCoreLook" // likeness to the middle of the box
)

// The clues for or against the background that come from where the strokes lie.
const (
	clueShadow             ClueID = "clueShadow" // whether a background stroke stands between the region and the object
	clueOutsideStrokes     ClueID = "clueOutsideStrokes"
	clueAlongObject        ClueID = "clueAlongObject"
	clueBelowBackground    ClueID = "clueBelowBackground"
	clueObjectDistance     ClueID = "clueObjectDistance"
	clueObjectLook         ClueID = "clueObjectLook"
	clueBackgroundDistance ClueID = "clueBackgroundDistance"
	clueObjectPath         ClueID = "clueObjectPath"
	clueBias               ClueID = "clueBias" // the same everywhere; it comes last among those of the first round
)

// The clues of the second round, which hear the result of the first.
const (
	clueOwnOpinion       ClueID = "clueOwnOpinion"
	clueKinOpinion       ClueID = "clueKinOpinion"
	clueNeighbourOpinion ClueID = "clueNeighbourOpinion"
	clueBiasAgain        ClueID = "clueBiasAgain"
)
