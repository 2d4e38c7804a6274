package advisor

import (
	"slices"
	"testing"
)

func TestAViewOfBothDirectionsTakesThePlaceOfItsHalf(t *testing.T) {
	candidates := []*candidate{
		{definition: definition{body: "recent", direction: "FW"}},
		{definition: definition{body: "large", direction: "FW"}},
		{definition: definition{body: "recent", direction: bothDirections}},
	}
	got := withoutHalves([]Advice{{Name: "half", Gain: 1}, {Name: "other", Gain: 2}, {Name: "both", Gain: 4}}, candidates)
	if want := []Advice{{Name: "other", Gain: 2}, {Name: "both", Gain: 5}}; !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
