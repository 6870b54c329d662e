package model

import "dropflow/internal/buffer"

// Pack appends the drop to a message for another rank.
func (d *Drop) Pack(message []float64) []float64 {
	message = append(message, float64(d.ID), real(d.Origin), imag(d.Origin), d.ViscosityRatio,
		real(d.BodyForce), imag(d.BodyForce), d.Spacing, d.InitialArea, d.InitialMass, float64(d.Panels))
	for _, values := range [][]float64{buffer.Floats(d.Points), d.Concentration, buffer.Floats(d.Velocity)} {
		message = append(append(message, float64(len(values))), values...)
	}
	return message
}

// Unpack copies the drop at the head of a message, and returns the rest of the message.
func (d *Drop) Unpack(message []float64) []float64 {
	*d = Drop{ID: int(message[0]), ViscosityRatio: message[3], BodyForce: complex(message[4], message[5]),
		Spacing: message[6], InitialArea: message[7], InitialMass: message[8], Panels: int(message[9])}
	d.Origin = complex(message[1], message[2])
	message = message[10:]
	next := func() (values []float64) {
		values, message = message[1:1+int(message[0])], message[1+int(message[0]):]
		return values
	}
	d.Points = append(d.Points, buffer.Complexes(next())...)
	d.Concentration = append(d.Concentration, next()...)
	d.Velocity = append(d.Velocity, buffer.Complexes(next())...)
	return message
}
