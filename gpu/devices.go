//go:build cuda

package gpu

import (
	"fmt"

	"gorgonia.org/cu"
)

// Built reports whether this build has the backend.
const Built = true

// Devices lists the cards. CUDA_VISIBLE_DEVICES chooses and orders them.
func Devices() ([]Device, error) {
	n, err := cu.NumDevices()
	if err != nil {
		return nil, check("cuDeviceGetCount", err)
	}
	devices := make([]Device, n)
	for i := range devices {
		if _, devices[i], err = describe(i); err != nil {
			return nil, err
		}
	}
	return devices, nil
}

func describe(ordinal int) (card cu.Device, d Device, err error) {
	if card, err = cu.GetDevice(ordinal); err != nil {
		return card, d, check("cuDeviceGet", err)
	}
	if d.Name, err = card.Name(); err != nil {
		return card, d, check("cuDeviceGetName", err)
	}
	if d.Memory, err = card.TotalMem(); err != nil {
		return card, d, check("cuDeviceTotalMem", err)
	}
	attributes, err := card.Attributes(cu.MultiprocessorCount, cu.ComputeCapabilityMajor, cu.ComputeCapabilityMinor)
	if err != nil {
		return card, d, check("cuDeviceGetAttribute", err)
	}
	d.Multiprocessors, d.Capability = attributes[0], fmt.Sprintf("%d.%d", attributes[1], attributes[2])
	version := cu.Version()
	d.Driver = fmt.Sprintf("%d.%d", version/1000, version%1000/10)
	return card, d, nil
}
