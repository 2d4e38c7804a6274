package isotime

// The Gregorian calendar repeats every 400 years. Counting years from March puts the leap day at their end, and the
// months from March on then alternate so regularly that 153 days make five of them.
const (
	daysPerEra = 400*365 + 97
	// epochDay is 1 January 1970, counted from 1 March of the year -400, so that no count is negative.
	epochDay = 719468 + daysPerEra
)

// Days returns the number of a date, counted from 1 January 1970.
func Days(year, month, day int) int64 {
	years, months := uint32(year+400), uint32(month-3)
	if month < 3 {
		years--
		months += 12
	}
	leapDays := years/4 - years/100 + years/400
	return int64(365*years+leapDays+(153*months+2)/5) + int64(day-1) - epochDay
}

// Civil is the inverse of Days.
func Civil(days int64) (year, month, day uint32) {
	const daysPerFourYears = 4*365 + 1
	// Counting in quarter days makes centuries equally long, and likewise years.
	quarters := 4*uint32(days+epochDay) + 3
	centuries := quarters / daysPerEra
	quarters = quarters%daysPerEra | 3
	year = 100*centuries + quarters/daysPerFourYears - 400
	dayOfYear := quarters % daysPerFourYears / 4
	months := (5*dayOfYear + 2) / 153
	day = dayOfYear - (153*months+2)/5 + 1
	if months >= 10 {
		return year + 1, months - 9, day
	}
	return year, months + 3, day
}

func daysIn(year, month int) int {
	if month == 2 && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return int([...]uint8{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month-1])
}
