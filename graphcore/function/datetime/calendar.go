package datetime

// The arithmetic here starts each year on March 1, so that a leap day is its last day. It counts years from
// a multiple of 400 that lies before any year that a modifier can reach, so that nothing is negative.
const (
	daysIn400Years = 400*365 + 97
	daysIn4Years   = 4*365 + 1
	// The months from March repeat their lengths, 31 30 31 30 31, every five.
	daysIn5Months = 153

	firstYear = -400 * 1_000_000
	// firstDay is the number of March 1 of firstYear, where day 0 is the one on whose noon the Julian period starts.
	firstDay = 1721120 + firstYear/400*daysIn400Years
)

// civil is a reading of calendar and clock. The month and day may lie outside their ranges.
type civil struct {
	year, month, day int
	clock            int64
}

func (c civil) instant() int64 {
	months := uint64(12*(int64(c.year)-firstYear) + int64(c.month) - 3)
	years, month := months/12, months%12
	days := years*365 + years/4 - years/100 + years/400 + (month*daysIn5Months+2)/5
	return (int64(days)+firstDay+int64(c.day)-1)*day - day/2 + c.clock
}

func civilAt(at int64) civil {
	days, clock := (at+day/2)/day, (at+day/2)%day
	if clock < 0 {
		days, clock = days-1, clock+day
	}
	// Counting quarters of days puts the odd day of each cycle into its last century, and its last year.
	quarters := 4*uint64(days-firstDay) + 3
	centuries := quarters / daysIn400Years
	quarters = quarters%daysIn400Years | 3
	years, dayOfYear := quarters/daysIn4Years, quarters%daysIn4Years/4
	month := (5*dayOfYear + 2) / daysIn5Months
	c := civil{
		year:  int(int64(100*centuries+years) + firstYear),
		month: int(month) + 3,
		day:   int(dayOfYear-(month*daysIn5Months+2)/5) + 1,
		clock: clock,
	}
	if c.month > 12 {
		c.year, c.month = c.year+1, c.month-12
	}
	return c
}

// daysInMonth takes a month from 1 to 12.
func daysInMonth(year, month int) int {
	if month == 2 && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return int([...]uint8{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month-1])
}
