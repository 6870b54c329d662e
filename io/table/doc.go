// Package table reads tables of points and writes CSV.
package table
