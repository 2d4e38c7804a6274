package foreign

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// Reflect adapts a Go function with typed parameters. It returns their number too, or -1 if it is variadic.
func Reflect(impl any) (call func([]driver.Value) (driver.Value, error), args int, err error) {
	f := reflect.ValueOf(impl)
	if f.Kind() != reflect.Func || f.IsNil() {
		return nil, 0, fmt.Errorf("%T is not a function", impl)
	}
	t := f.Type()
	if t.NumOut() != 1 && (t.NumOut() != 2 || t.Out(1) != reflect.TypeFor[error]()) {
		return nil, 0, errors.New("it must return a value, or a value and an error")
	}
	params, args := slices.Collect(t.Ins()), t.NumIn()
	least := len(params)
	if t.IsVariadic() {
		least--
		params[least], args = params[least].Elem(), -1
	}
	for _, param := range params {
		if !supported(param) {
			return nil, 0, fmt.Errorf("no SQL value fits a parameter of type %s", param)
		}
	}
	return func(values []driver.Value) (driver.Value, error) {
		if len(values) < least {
			return nil, fmt.Errorf("the function needs at least %d arguments", least)
		}
		return invoke(f, params, values)
	}, args, nil
}

func invoke(f reflect.Value, params []reflect.Type, values []driver.Value) (driver.Value, error) {
	in := make([]reflect.Value, len(values))
	for i, v := range values {
		in[i] = reflect.New(params[min(i, len(params)-1)]).Elem()
		if !assign(in[i], v) {
			return nil, fmt.Errorf("argument %d does not fit the type %s", i+1, in[i].Type())
		}
	}
	out := f.Call(in)
	if len(out) == 2 {
		if err, failed := reflect.TypeAssert[error](out[1]); failed {
			return nil, err
		}
	}
	return out[0].Interface(), nil
}

func supported(t reflect.Type) bool {
	return slices.ContainsFunc([]driver.Value{int64(0), ""}, func(v driver.Value) bool {
		return assign(reflect.New(t).Elem(), v)
	})
}

func isBytes(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8
}

// assign gives a zero parameter an argument, and reports whether that fits.
func assign(param reflect.Value, arg driver.Value) bool {
	if param.Kind() == reflect.Interface && param.NumMethod() == 0 {
		param.Set(reflect.ValueOf(&arg).Elem().Convert(param.Type()))
		return true
	}
	switch arg := arg.(type) {
	case int64:
		return assignInteger(param, arg)
	case float64:
		if param.CanFloat() {
			param.SetFloat(arg)
		}
		return param.CanFloat()
	case string, []byte:
		fits := param.Kind() == reflect.String || isBytes(param.Type())
		if fits {
			param.Set(reflect.ValueOf(arg).Convert(param.Type()))
		}
		return fits
	}
	return isBytes(param.Type())
}

func assignInteger(param reflect.Value, n int64) bool {
	switch {
	case param.CanInt() && !param.OverflowInt(n):
		param.SetInt(n)
	case param.CanUint() && n >= 0 && !param.OverflowUint(uint64(n)):
		param.SetUint(uint64(n))
	case param.CanFloat():
		param.SetFloat(float64(n))
	case param.Kind() == reflect.Bool:
		param.SetBool(n != 0)
	default:
		return false
	}
	return true
}
