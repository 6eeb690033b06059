// Package reflect overrides the functions that read the runtime's type descriptors.
package reflect

//lint:file-ignore SA1019 PtrTo is the name that an old library has

import "reflect"

// Pointer is [reflect.Pointer].
const Pointer = reflect.Ptr

// PointerTo is [reflect.PointerTo].
func PointerTo(t reflect.Type) reflect.Type { return reflect.PtrTo(t) }

// TypeFor is [reflect.TypeFor].
func TypeFor[T any]() reflect.Type { return reflect.TypeOf((*T)(nil)).Elem() }

// ValueCanInt is [reflect.Value.CanInt].
func ValueCanInt(v reflect.Value) bool { return v.Kind() >= reflect.Int && v.Kind() <= reflect.Int64 }

// ValueCanUint is [reflect.Value.CanUint].
func ValueCanUint(v reflect.Value) bool {
	return v.Kind() >= reflect.Uint && v.Kind() <= reflect.Uintptr
}

// ValueCanFloat is [reflect.Value.CanFloat].
func ValueCanFloat(v reflect.Value) bool {
	return v.Kind() == reflect.Float32 || v.Kind() == reflect.Float64
}

// ValueSetZero is [reflect.Value.SetZero].
func ValueSetZero(v reflect.Value) { v.Set(reflect.Zero(v.Type())) }

// ValueIsZero is [reflect.Value.IsZero].
func ValueIsZero(v reflect.Value) bool {
	zero := true
	switch kind := v.Kind(); {
	case kind == reflect.Bool:
		return !v.Bool()
	case ValueCanInt(v):
		return v.Int() == 0
	case ValueCanUint(v):
		return v.Uint() == 0
	case ValueCanFloat(v):
		return v.Float() == 0
	case kind == reflect.Complex64 || kind == reflect.Complex128:
		return v.Complex() == 0
	case kind == reflect.String:
		return v.Len() == 0
	case kind == reflect.UnsafePointer:
		return v.Pointer() == 0
	case kind == reflect.Array:
		for i := 0; i < v.Len() && zero; i++ {
			zero = ValueIsZero(v.Index(i))
		}
	case kind == reflect.Struct:
		for i := 0; i < v.NumField() && zero; i++ {
			zero = v.Type().Field(i).Name == "_" || ValueIsZero(v.Field(i))
		}
	default:
		return v.IsNil()
	}
	return zero
}
