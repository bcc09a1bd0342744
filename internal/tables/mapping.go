package tables

// MapTables say how the network is drawn.
var MapTables = []*Table{}
