module contest

go 1.25
