divert(-1)
define(`colour',
`divert(1)  $1,
divert(2)  "$1",
divert(0)dnl')
divert(0)dnl
colour(`red')
colour(`green')
enum colour {
undivert(1)};
const char *names[] = {
undivert(2)};
