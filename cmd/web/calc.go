package main

type calcCommands struct{}
