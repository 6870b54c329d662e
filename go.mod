module dropflow

go 1.26.0
