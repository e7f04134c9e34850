package evidence

// A FeatureID names one kind of feature. Its text is that of its constant, which is how make fit writes the weights.
type FeatureID string

// The features that every label has.
const (
	featureAppearance       FeatureID = "featureAppearance"       // how common the region's appearance is under the label's strokes
	featureAppearanceNearby FeatureID = "featureAppearanceNearby" // the same, among strokes close by
	featureAppearanceAround FeatureID = "featureAppearanceAround" // the label's share of the appearances within the same outlines
	featurePath             FeatureID = "featurePath"             // geodesic distance to the strokes
	featureAppearancePath   FeatureID = "featureAppearancePath"   // distance in changes of the label's share
	featureTouch            FeatureID = "featureTouch"            // 1 on a stroke, fading within a few regions
)

// The features for or against the background that come from the frame: the box, or the image's border.
const (
	featureFrameAppearance FeatureID = "featureFrameAppearance"
	featureFramePath       FeatureID = "featureFramePath"
	featureFrameTouch      FeatureID = "featureFrameTouch"
	featureOffCentre       FeatureID = "featureOffCentre"
	featureFrameDistance   FeatureID = "featureFrameDistance"
	featureCoreAppearance  FeatureID = "featureCoreAppearance" // likeness to the middle of the box
)

// The features for or against the background that come from where the strokes lie.
const (
	featureShadow             FeatureID = "featureShadow" // whether a background stroke stands between the region and the object
	featureOutsideStrokes     FeatureID = "featureOutsideStrokes"
	featureAlongObject        FeatureID = "featureAlongObject"
	featureBelowBackground    FeatureID = "featureBelowBackground"
	featureObjectDistance     FeatureID = "featureObjectDistance"
	featureObjectAppearance   FeatureID = "featureObjectAppearance"
	featureBackgroundDistance FeatureID = "featureBackgroundDistance"
	featureObjectPath         FeatureID = "featureObjectPath"
	featureBias               FeatureID = "featureBias" // the same everywhere; it comes last among those of the first round
)

// The features of the second round, which see the result of the first.
const (
	featureOwnScore       FeatureID = "featureOwnScore"
	featureNonLocalScore  FeatureID = "featureNonLocalScore"
	featureNeighbourScore FeatureID = "featureNeighbourScore"
	featureBiasAgain      FeatureID = "featureBiasAgain"
)
