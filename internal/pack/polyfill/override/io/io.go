// Package io overrides what an old library has under another name.
package io

//lint:file-ignore SA1019 these are the names that an old library has

import "io/ioutil"

// Discard is [io.Discard].
var Discard = ioutil.Discard
