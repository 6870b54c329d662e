// Pythoncolumns writes the file that tells the Python package where a snapshot has each column of the report.
// So Python makes its tables without the program, and package quantity stays their only definition.
package main

//go:generate go run . ../../../python/dropflow/_columns.json

import (
	"log"
	"os"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: pythoncolumns FILE")
	}
	text, err := describe()
	if err == nil {
		err = os.WriteFile(os.Args[1], text, 0o666)
	}
	if err != nil {
		log.Fatal(err)
	}
}
