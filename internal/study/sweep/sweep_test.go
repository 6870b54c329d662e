package sweep

import (
	"slices"
	"testing"

	"dropflow/jobs"
)

func TestValuesKeepTheirCommas(t *testing.T) {
	for list, want := range map[string][]string{
		"0.5, 1 ,2":                      {"0.5", "1", "2"},
		"[0,1],[2, [3,4]]":               {"[0,1]", "[2, [3,4]]"},
		`"a,b",'c,"',"d\",e"`:            {`"a,b"`, `'c,"'`, `"d\",e"`},
		"max(1,2),{ a = ',', b = 2 }":    {"max(1,2)", "{ a = ',', b = 2 }"},
		"bob's shape.csv,ann's shape.cs": {"bob's shape.csv", "ann's shape.cs"},
	} {
		if got := splitValues(list); !slices.Equal(got, want) {
			t.Errorf("%s became %q", list, got)
		}
	}
}

func TestTableReadsBackAsWritten(t *testing.T) {
	s := Sweep{cases: []Case{{}}}
	for _, axis := range []string{`a=-1,-1+x,'-1',=b`, `b=[0,1],"x,y",é`} {
		if err := s.addAxis(axis); err != nil {
			t.Fatal(err)
		}
	}
	folder := t.TempDir()
	table, err := s.tabulate(jobs.Options{Folder: folder})
	if err == nil {
		err = table.install(folder)
	}
	if err != nil {
		t.Fatal(err)
	}
	again, err := s.tabulate(jobs.Options{Folder: folder, Resume: true})
	if err != nil || len(again.rows) != 13 || !slices.EqualFunc(again.rows, table.rows, slices.Equal) {
		t.Errorf("%q came back as %v (%v)", table.rows, again, err)
	}
}

func TestKnowsANumberHoweverItIsWritten(t *testing.T) {
	s := Sweep{cases: []Case{{}}}
	if err := s.addAxis("a=1,1.0"); err == nil {
		t.Error("1 and 1.0 are two cases")
	}
	if err := s.addAxis("a=2,1e-3,1/2"); err != nil {
		t.Fatal(err)
	}
	table := s.extend([][]string{{"case", "a"}, {"case_000", "0.50"}, {"case_001", "0.001"}})
	if want := []string{"case_002", "case_001", "case_000"}; !slices.Equal(table.names, want) {
		t.Errorf("the cases are %v, want %v", table.names, want)
	}
}
