#!/usr/bin/env node
require('../dist/odo.cjs');
