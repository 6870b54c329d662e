// Package endtoend holds only tests, which use the built program as a user does.
package endtoend
