module ahc058

go 1.25
