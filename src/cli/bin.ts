#!/usr/bin/env node
import "../fast/index.js";
import { main } from "./main.js";

void main(process.argv.slice(2));
