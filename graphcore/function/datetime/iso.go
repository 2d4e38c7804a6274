package datetime

// isoLayout is the spelling that datetime() gives, and so the one that most stored times have.
const isoLayout = "YYYY-MM-DD HH:MM:SS"

// Where the parts of isoLayout lie.
const (
	dateEnd    = len("YYYY-MM-DD")
	clockStart = dateEnd + 1
	isoEnd     = len(isoLayout)
)

// readISO reads a time that exists and is spelled as isoLayout, perhaps with a T before the clock, or as its date
// alone. It is a shortcut: readCalendar reads these and all other spellings.
func readISO(s string) (c civil, ok bool) {
	if len(s) != dateEnd && len(s) != isoEnd || s[4] != '-' || s[7] != '-' {
		return c, false
	}
	century, year := twoDigits(s[0], s[1]), twoDigits(s[2], s[3])
	c.year, c.month, c.day = 100*century+year, twoDigits(s[5], s[6]), twoDigits(s[8], s[9])
	if max(century, year) > 99 || c.month < 1 || c.month > 12 || c.day < 1 || c.day > daysInMonth(c.year, c.month) {
		return c, false
	}
	if len(s) != isoEnd {
		return c, true
	}
	hours, minutes, seconds := twoDigits(s[11], s[12]), twoDigits(s[14], s[15]), twoDigits(s[17], s[18])
	c.clock = int64(hours)*hour + int64(minutes)*minute + int64(seconds)*second
	separated := (s[dateEnd] == ' ' || s[dateEnd] == 'T') && s[13] == ':' && s[16] == ':'
	return c, separated && hours < 24 && minutes < 60 && seconds < 60
}

// twoDigits returns a number above 99 unless both bytes are digits.
func twoDigits(tens, ones byte) int {
	if tens-'0' > 9 || ones-'0' > 9 {
		return 100
	}
	return int(tens-'0')*10 + int(ones-'0')
}

// putISO spells c, whose year is from 0 to 9999, as isoLayout.
func (c civil) putISO(text *[isoEnd]byte) {
	seconds := uint32(c.clock) / second
	putTwoDigits(text[0:], uint32(c.year)/100)
	putTwoDigits(text[2:], uint32(c.year)%100)
	putTwoDigits(text[5:], uint32(c.month))
	putTwoDigits(text[8:], uint32(c.day))
	putTwoDigits(text[11:], seconds/3600)
	putTwoDigits(text[14:], seconds/60%60)
	putTwoDigits(text[17:], seconds%60)
	text[4], text[7], text[dateEnd], text[13], text[16] = '-', '-', ' ', ':', ':'
}

func putTwoDigits(text []byte, n uint32) { text[0], text[1] = '0'+byte(n/10), '0'+byte(n%10) }
