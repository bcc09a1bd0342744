package main

type sizingCommands struct{}
