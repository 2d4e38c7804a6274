package driver_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

const aclAttribute = "system.posix_acl_access"

// giveACL lets one more user read a file of mode 0600, and returns what access then returns.
func giveACL(t *testing.T, path string) string {
	list := binary.LittleEndian.AppendUint32(nil, 2)
	for _, entry := range [][3]uint32{{1, 6, 0}, {2, 4, 4242}, {4, 0, 0}, {16, 4, 0}, {32, 0, 0}} { // tag, rights, user
		list = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(list, entry[0]|entry[1]<<16), entry[2])
	}
	if os.Geteuid() == 0 {
		must(t, os.Chown(path, 1234, 2345))
	}
	if err := syscall.Setxattr(path, aclAttribute, list, 0); err != nil {
		t.Skipf("the file system has no access control lists: %v", err)
	}
	return access(t, path)
}

func access(t *testing.T, path string) string {
	var stat syscall.Stat_t
	must(t, syscall.Stat(path, &stat))
	list := make([]byte, 256)
	n, _ := syscall.Getxattr(path, aclAttribute, list)
	return fmt.Sprintf("%o %d:%d %x", stat.Mode, stat.Uid, stat.Gid, list[:max(n, 0)])
}

func TestReplacingAFileKeepsItsAccess(t *testing.T) {
	dir := t.TempDir()
	path, export := filepath.Join(dir, "a.db"), filepath.Join(dir, "v.csv")
	write(t, path, life[0], life[2])
	must(t, os.WriteFile(export, nil, 0o600))
	want := giveACL(t, path) + giveACL(t, export)
	db := open(t, path+"?_file_access=on", "VACUUM")
	must(t, execError(db, "COPY v TO ?", export))
	if got := access(t, path) + access(t, export); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCopyToADescriptorAppends(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	log, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	must(t, err)
	_, err = log.WriteString("before\n")
	must(t, err)
	link := filepath.Join(t.TempDir(), "stdout")
	must(t, os.Symlink(fmt.Sprint("/proc/self/fd/", log.Fd()), link))
	must(t, execError(open(t, ":memory:?_file_access=on"), "COPY (SELECT 1) TO ?", link))
	must(t, log.Close())
	if got, _ := os.ReadFile(path); string(got) != "before\n1\n" {
		t.Errorf("the log holds %q", got)
	}
}

// TestAFolderThatCannotBeRead also leaves a lock file there that cannot be opened. Root is exempt from both, and so runs
// the test as somebody else.
func TestAFolderThatCannotBeRead(t *testing.T) {
	const variable, nobody = "APLUS_TEST_FOLDER", 65534
	dir := os.Getenv(variable)
	if dir == "" {
		var err error
		dir, err = os.MkdirTemp("", "aplus")
		must(t, err)
		t.Cleanup(func() { _, _ = os.Chmod(dir, 0o700), os.RemoveAll(dir) })
		old, err := os.ReadFile("testdata/version1.db")
		must(t, err)
		must(t, os.WriteFile(filepath.Join(dir, "a.db"), old, 0o600))
		must(t, os.WriteFile(filepath.Join(dir, "a.db-aplus-lock"), nil, 0))
		must(t, os.Chmod(dir, 0o300))
	}
	if os.Geteuid() != 0 {
		data := write(t, filepath.Join(dir, "a.db"), "INSERT INTO note VALUES ('one more')", "VACUUM")
		if !bytes.Contains(data, []byte("one more")) {
			t.Error("the commit is not in the file")
		}
		return
	}
	must(t, os.Chown(dir, nobody, nobody))
	must(t, os.Chown(filepath.Join(dir, "a.db"), nobody, nobody))
	child := exec.Command("/proc/self/exe", "-test.run=^TestAFolderThatCannotBeRead$")
	child.Dir, child.Env = dir, append(os.Environ(), variable+"="+dir)
	child.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	if out, err := child.CombinedOutput(); child.ProcessState == nil {
		t.Skipf("cannot run as another user: %v", err)
	} else if err != nil {
		t.Errorf("%v: %s", err, out)
	}
}
