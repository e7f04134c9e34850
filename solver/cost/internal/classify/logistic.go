package classify

import (
	"slices"

	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

func sigmoid(logit float32) float32 {
	if logit < 0 {
		return 1 - sigmoid(-logit)
	}
	return 1 / (1 + raster.Decay(logit))
}

// fitLogistic is a ridge logistic regression with some weight for each sample, by Nesterov's accelerated gradient.
func fitLogistic(p *problem, weights []float32) linear {
	const steps, ridge, momentum = 50, 0.15, 0.8
	total, residuals := vector.Sum(weights), make([]float32, len(weights))
	rate := 1 / (p.curvature/4 + ridge)
	current, ahead := make([]float32, len(p.columns)), make([]float32, len(p.columns))
	for range steps {
		vector.Combine(residuals, p.columns, ahead, 0, vector.NoFloor)
		for n, logit := range residuals {
			residuals[n] = (sigmoid(logit) - p.targets[n]) * weights[n] / total
		}
		for f, values := range p.columns {
			gradient := vector.Dot(values, residuals)
			if f > 0 { // the first is the constant
				gradient += ridge * ahead[f]
			}
			next := ahead[f] - rate*gradient
			ahead[f], current[f] = next+momentum*(next-current[f]), next
		}
	}
	return linear{weights: current}
}

// largestCurvature is the greatest eigenvalue of the features' weighted second moments, by power iteration.
func largestCurvature(columns table, weights []float32) (value float32) {
	const rounds = 6
	direction, along := slices.Repeat([]float32{1}, len(columns)), make([]float32, len(weights))
	for range rounds {
		vector.Scale(direction, direction, 1/raster.Sqrt(vector.Dot(direction, direction)+1e-20), 0)
		vector.Combine(along, columns, direction, 0, vector.NoFloor)
		vector.Mul(along, along, weights)
		for f, values := range columns {
			direction[f] = vector.Dot(values, along)
		}
		value = raster.Sqrt(vector.Dot(direction, direction)) / vector.Sum(weights)
	}
	return max(value, 1)
}
