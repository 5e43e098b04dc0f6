//go:build cgo && unix

#include "shim.h"

#include <dlfcn.h>
#include <string.h>

typedef struct {
	void *device;
	uint8_t *buffer;
	int buffer_length, valid_length;
	void *rx_ctx, *tx_ctx;
} transfer;

static void *library;

// pmr_load returns NULL, or why the library is not there.
const char *pmr_load(const char *name) {
	library = dlopen(name, RTLD_NOW | RTLD_LOCAL);
	return library ? NULL : strdup(dlerror());
}

void *pmr_symbol(const char *name) { return dlsym(library, name); }

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

// All units share one USB thread, so the callbacks only copy.

static int receive(transfer *t) {
	pmr_ring *r = t->rx_ctx;
	size_t n = t->valid_length, at = r->usb & (r->size - 1), first = least(n, r->size - at);
	memcpy(r->data + at, t->buffer, first);
	memcpy(r->data, t->buffer + first, n - first);
	__atomic_add_fetch(&r->usb, n, __ATOMIC_SEQ_CST);
	return 0;
}

// What Go has not written goes out as zeros, so that the stream keeps its timing.
// The count moves first: Go looks at it after a write, and so sees every late one.
static int transmit(transfer *t) {
	pmr_ring *r = t->tx_ctx;
	uint64_t from = __atomic_fetch_add(&r->usb, r->length, __ATOMIC_SEQ_CST);
	uint64_t written = __atomic_load_n(&r->host, __ATOMIC_SEQ_CST);
	size_t n = written > from ? least(written - from, r->length) : 0;
	size_t at = from & (r->size - 1), first = least(n, r->size - at);
	memcpy(t->buffer, r->data + at, first);
	memcpy(t->buffer + first, r->data, n - first);
	memset(t->buffer + n, 0, r->length - n);
	t->valid_length = r->length;
	return 0;
}

int pmr_start(void *f, void *device, int tx, pmr_ring *ring) {
	return ((int (*)(void *, int (*)(transfer *), void *))f)(device, tx ? transmit : receive, ring);
}

int pmr_call(void *f, void *d) { return ((int (*)(void *))f)(d); }
int pmr_call_u8(void *f, void *d, uint8_t v) { return ((int (*)(void *, uint8_t))f)(d, v); }
int pmr_call_u32(void *f, void *d, uint32_t v) { return ((int (*)(void *, uint32_t))f)(d, v); }
int pmr_call_u64(void *f, void *d, uint64_t v) { return ((int (*)(void *, uint64_t))f)(d, v); }
int pmr_call_double(void *f, void *d, double v) { return ((int (*)(void *, double))f)(d, v); }
int pmr_call_out(void *f, void *d, void *out) { return ((int (*)(void *, void *))f)(d, out); }
int pmr_call_text(void *f, void *d, char *out, uint8_t n) { return ((int (*)(void *, char *, uint8_t))f)(d, out, n); }
int pmr_init(void *f) { return ((int (*)(void))f)(); }
int pmr_open(void *f, const char *serial, void **d) { return ((int (*)(const char *, void **))f)(serial, d); }
const char *pmr_error_name(void *f, int code) { return ((const char *(*)(int))f)(code); }
pmr_list *pmr_list_new(void *f) { return ((pmr_list * (*)(void)) f)(); }
void pmr_list_free(void *f, pmr_list *list) { ((void (*)(pmr_list *))f)(list); }
