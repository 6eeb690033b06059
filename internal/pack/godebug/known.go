package godebug

import (
	"slices"
	"strings"

	"quench/internal/pack/goversion"
)

// knowledge is what is known of some settings.
type knowledge struct {
	keys         string
	since, until goversion.Go // from the first 1.N.0 that has them, up to the first that does not, if that is announced
	pkg          string       // whose behaviour they change
	names        []string     // of the only functions that they change there, if that is known
	before       string       // the value that describes earlier releases, if that is known
}

// anyPackage is the package of a setting of which nothing is known.
const anyPackage = "*"

// table holds the settings of Go 1.26. Those of cmd/go change only a build, and no program links it.
var table = []knowledge{
	{keys: "default", since: 23},
	{keys: "randautoseed", since: 20, pkg: "math/rand", before: "0"},
	{keys: "randseednop", since: goversion.SeedIsNoOp, pkg: "math/rand", names: []string{"Seed"}, before: "0"},
	{keys: "asynctimerchan", since: 23, until: 27, pkg: "time", names: []string{"After", "NewTicker", "NewTimer", "Tick"}, before: "1"},
	{keys: "winreadlinkvolume winsymlink", since: 23, pkg: "os", names: []string{"Lstat", "ReadDir", "Readlink", "Stat"}, before: "0"},
	{keys: "containermaxprocs decoratemappings updatemaxprocs", since: 25, pkg: "runtime"},
	{keys: "allowmultiplevcs embedfollowsymlinks gocachehash gocachetest gocacheverify gotestjsonbuildtext", pkg: "cmd/go"},

	{keys: "tarinsecurepath", since: 20, pkg: "archive/tar", before: "1"},
	{keys: "zipinsecurepath", since: 20, pkg: "archive/zip", before: "1"},
	{keys: "execerrdot", since: 19, pkg: "os/exec", before: "0"},
	{keys: "installgoroot", since: 20, pkg: "go/build"},
	{keys: "gotypesalias", since: 22, until: 27, pkg: "go/types", before: "0"},
	{keys: "jstmpllitinterp", since: 21, pkg: "html/template"},
	{keys: "htmlmetacontenturlescape", since: 27, pkg: "html/template", before: "0"},
	{keys: "multipartmaxheaders multipartmaxparts", since: 21, pkg: "mime/multipart"},

	{keys: "netdns", pkg: "net"},
	{keys: "multipathtcp", since: 21, pkg: "net", before: "0"},
	{keys: "netedns0", since: 23, pkg: "net"},
	{keys: "urlmaxqueryparams urlstrictcolons", since: 26, pkg: "net/url", before: "0"},
	{keys: "http2client http2server", pkg: "net/http"},
	{keys: "http2debug httplaxcontentlength httpmuxgo121", since: 22, pkg: "net/http"},
	{keys: "httpservecontentkeepheaders", since: 23, pkg: "net/http", before: "1"},
	{keys: "httpcookiemaxnum", since: 26, pkg: "net/http", before: "0"},

	{keys: "dataindependenttiming fips140 rsa1024min", since: 24, pkg: "crypto"},
	{keys: "cryptocustomrand", since: 26, pkg: "crypto", before: "1"},
	{keys: "tlsmaxrsasize", since: 22, pkg: "crypto/tls"},
	{keys: "tls10server tlsrsakex tlsunsafeekm", since: 22, until: 27, pkg: "crypto/tls", before: "1"},
	{keys: "tls3des x509keypairleaf", since: 23, until: 27, pkg: "crypto/tls"},
	{keys: "tlsmlkem", since: 24, pkg: "crypto/tls", before: "0"},
	{keys: "tlssha1", since: 25, pkg: "crypto/tls", before: "1"},
	{keys: "tlssecpmlkem", since: 26, pkg: "crypto/tls", before: "0"},
	{keys: "fips140ems", since: 27, pkg: "crypto/tls"},
	{keys: "x509usefallbackroots", since: 21, pkg: "crypto/x509"},
	{keys: "x509usepolicies", since: 22, pkg: "crypto/x509", before: "0"},
	{keys: "x509negativeserial", since: 23, pkg: "crypto/x509", before: "1"},
	{keys: "x509rsacrt", since: 24, pkg: "crypto/x509", before: "0"},
	{keys: "x509sha256skid", since: 25, pkg: "crypto/x509", before: "0"},
}

// lookup takes a setting that the table lacks to be new in the user's release.
func lookup(key string, user goversion.Go) knowledge {
	for _, row := range table {
		if slices.Contains(strings.Fields(row.keys), key) {
			return row
		}
	}
	return knowledge{since: user, pkg: anyPackage}
}
