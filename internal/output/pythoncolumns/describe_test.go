package main

import (
	"bytes"
	"os"
	"testing"
)

func TestPythonHasTheCurrentColumns(t *testing.T) {
	want, err := describe()
	if err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile("../../../python/dropflow/_columns.json")
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(got, want) {
		t.Error("python/dropflow/_columns.json is out of date: run go generate ./internal/output/pythoncolumns")
	}
}
