module bowl

go 1.22
