package core

// A Remote is a copy of a table's cells that a backend keeps outside host memory.
type Remote interface {
	// Read fills dst with the cells' bytes from offset on.
	Read(dst []byte, offset int) (Timing, error)
	// Release frees the copy.
	Release()
}

// SetRemote says that the table's cells are in r, and that host memory does not
// have them until [Table.Fetch]. A backend calls it on an [Op]'s output.
func (t *Table) SetRemote(r Remote) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.remote, t.fetched = r, false
}

// Remote returns what was given to [Table.SetRemote], or nil.
func (t *Table) Remote() Remote {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.remote
}

// Fetch brings the cells to host memory, if they are not there already.
func (t *Table) Fetch() (Timing, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.remote == nil || t.fetched {
		return Timing{}, nil
	}
	timing, err := t.remote.Read(t.host, 0)
	t.fetched = err == nil
	return timing, err
}

// Read returns cell i wherever it is, fetching that cell alone.
func (t *Table) Read(i int) (Cost, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.remote != nil && !t.fetched {
		size := WordSize(t.Top)
		if _, err := t.remote.Read(t.host[i*size:(i+1)*size], i*size); err != nil {
			return 0, err
		}
	}
	return t.At(i), nil
}

// Release frees the table's remote copy, if any, and gives up its host memory.
// The table has no cells afterwards.
func (t *Table) Release() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.remote != nil {
		t.remote.Release()
	}
	t.remote, t.host = nil, nil
}
