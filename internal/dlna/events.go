package dlna

import (
	"net/http"
	"strconv"
	"time"

	"github.com/google/uuid"
)

const (
	methodSubscribe   = "SUBSCRIBE"
	methodUnsubscribe = "UNSUBSCRIBE"

	subscriptionSeconds = 300
)

// subscriptions answers requests for events (section 4.1). They cannot be forwarded,
// since MiniDLNA refuses a callback to another address than the sender's, and they
// cannot be refused, since an LG TV then disconnects. No event is ever sent.
type subscriptions struct{ until recent[string, time.Time] }

func newSubscriptions() *subscriptions { return &subscriptions{recent[string, time.Time]{keep: 1024}} }

func (s *subscriptions) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	id, kind, callback := r.Header.Get("SID"), r.Header.Get("NT"), r.Header.Get("CALLBACK")
	until, _ := s.until.get(id)
	w.Header().Set("Server", product)
	switch isNew := id == "" && r.Method == methodSubscribe; {
	case id != "" && kind+callback != "":
		http.Error(w, "SID cannot go with NT or CALLBACK.", http.StatusBadRequest)
	case isNew && (kind != "upnp:event" || callback == ""):
		http.Error(w, "A subscription needs a CALLBACK, and NT: upnp:event.", http.StatusPreconditionFailed)
	case isNew:
		s.grant(w, "uuid:"+uuid.NewString())
	case !time.Now().Before(until):
		http.Error(w, "There is no such subscription.", http.StatusPreconditionFailed)
	case r.Method == methodSubscribe:
		s.grant(w, id)
	default:
		s.until.put(id, time.Time{})
		w.WriteHeader(http.StatusOK)
	}
}

func (s *subscriptions) grant(w http.ResponseWriter, id string) {
	s.until.put(id, time.Now().Add(2*subscriptionSeconds*time.Second)) // a late renewal does no harm
	w.Header().Set("SID", id)
	w.Header().Set("TIMEOUT", "Second-"+strconv.Itoa(subscriptionSeconds))
	w.WriteHeader(http.StatusOK)
}
