// The part of SoapySDR's C API, ABI 0.8, that the driver uses. It is declared
// here and bound with dlsym, so that the build needs no header and no library.
#include <dlfcn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct { size_t size; char **keys, **vals; } kwargs;

#define LIBRARY_CALLS(X) \
	X(void, SoapySDR_free, void *) \
	X(void, SoapySDR_setLogLevel, int) \
	X(void, SoapySDRStrings_clear, char ***, size_t) \
	X(kwargs, SoapySDRKwargs_fromString, const char *) \
	X(void, SoapySDRKwargs_clear, kwargs *) \
	X(void, SoapySDRKwargsList_clear, kwargs *, size_t)

#define DEVICE_CALLS(X) \
	X(int, lastStatus, void) \
	X(const char *, lastError, void) \
	X(kwargs *, enumerateStrArgs, const char *, size_t *) \
	X(void *, makeStrArgs, const char *) \
	X(int, unmake, void *) \
	X(char *, getDriverKey, void *) \
	X(char *, getHardwareKey, void *) \
	X(kwargs, getHardwareInfo, void *) \
	X(size_t, getNumChannels, void *, int) \
	X(bool, getFullDuplex, void *, int, size_t) \
	X(bool, hasHardwareTime, void *, const char *) \
	X(char **, listGains, void *, int, size_t, size_t *) \
	X(char **, listAntennas, void *, int, size_t, size_t *) \
	X(int, setSampleRate, void *, int, size_t, double) \
	X(double, getSampleRate, void *, int, size_t) \
	X(int, setFrequency, void *, int, size_t, double, const kwargs *) \
	X(double, getFrequency, void *, int, size_t) \
	X(int, setGainElement, void *, int, size_t, const char *, double) \
	X(double, getGainElement, void *, int, size_t, const char *) \
	X(bool, hasGainMode, void *, int, size_t) \
	X(int, setGainMode, void *, int, size_t, bool) \
	X(bool, getGainMode, void *, int, size_t) \
	X(int, setAntenna, void *, int, size_t, const char *) \
	X(char *, getAntenna, void *, int, size_t) \
	X(void *, setupStream, void *, int, const char *, const size_t *, size_t, const kwargs *) \
	X(int, activateStream, void *, void *, int, long long, size_t) \
	X(int, deactivateStream, void *, void *, int, long long) \
	X(int, closeStream, void *, void *) \
	X(int, readStream, void *, void *, void *const *, size_t, int *, long long *, long) \
	X(int, writeStream, void *, void *, const void *const *, size_t, int *, long long, long) \
	X(int, readStreamStatus, void *, void *, size_t *, int *, long long *, long)

#define DECLARE(type, name, ...) type (*name)(__VA_ARGS__);
static struct { LIBRARY_CALLS(DECLARE) DEVICE_CALLS(DECLARE) } api;

enum { RX = 1, LOG_WARNING = 4 };

// load binds the library of that name. It returns NULL, or a reason to free.
static char *load(const char *file) {
	void *library = dlopen(file, RTLD_NOW);
	if (!library) return strdup(dlerror());
#define BIND(name, symbol) if (!(api.name = dlsym(library, symbol))) return strdup("the library lacks " symbol);
#define BIND_LIBRARY(type, name, ...) BIND(name, #name)
#define BIND_DEVICE(type, name, ...) BIND(name, "SoapySDRDevice_" #name)
	LIBRARY_CALLS(BIND_LIBRARY)
	DEVICE_CALLS(BIND_DEVICE)
	api.SoapySDR_setLogLevel(LOG_WARNING);
	return NULL;
}

// result is all that a call can give. The library keeps its last error per
// thread, and a goroutine may change threads between two calls into C.
typedef struct {
	char *error; // an exception's text, to free
	int code, flags;
	long long ns;
	double value;
	void *pointer;
	size_t count;
} result;

static bool failed(result *r) {
	if (api.lastStatus() != 0) r->error = strdup(api.lastError());
	return r->error != NULL;
}

#define CALL(statement) result r = {0}; statement; failed(&r); return r
#define SET(setter, getter) result r = {0}; r.code = setter; if (!failed(&r)) { getter; failed(&r); } return r

static void free_text(char *text) { api.SoapySDR_free(text); }
static void free_texts(char **texts, size_t n) { api.SoapySDRStrings_clear(&texts, n); }
static void free_kwargs(kwargs args) { api.SoapySDRKwargs_clear(&args); }
static void free_kwargs_list(kwargs *list, size_t n) { api.SoapySDRKwargsList_clear(list, n); }

static result enumerate(const char *args) { CALL(r.pointer = api.enumerateStrArgs(args, &r.count)); }
static result make_device(const char *args) { CALL(r.pointer = api.makeStrArgs(args)); }
static result unmake(void *d) { CALL(r.code = api.unmake(d)); }

static char *driver_key(void *d) { return api.getDriverKey(d); }
static char *hardware_key(void *d) { return api.getHardwareKey(d); }
static kwargs hardware_info(void *d) { return api.getHardwareInfo(d); }
static size_t channels(void *d, int dir) { return api.getNumChannels(d, dir); }
static bool full_duplex(void *d) { return api.getFullDuplex(d, RX, 0); }
static bool has_hardware_time(void *d) { return api.hasHardwareTime(d, ""); }
static char **list_gains(void *d, int dir, size_t *n) { return api.listGains(d, dir, 0, n); }
static char **list_antennas(void *d, int dir, size_t *n) { return api.listAntennas(d, dir, 0, n); }

static result set_rate(void *d, int dir, double hz) {
	SET(api.setSampleRate(d, dir, 0, hz), r.value = api.getSampleRate(d, dir, 0));
}
static result set_frequency(void *d, int dir, double hz) {
	SET(api.setFrequency(d, dir, 0, hz, NULL), r.value = api.getFrequency(d, dir, 0));
}
static result set_gain(void *d, int dir, const char *name, double dB) {
	SET(api.setGainElement(d, dir, 0, name, dB), r.value = api.getGainElement(d, dir, 0, name));
}
static result set_antenna(void *d, int dir, const char *name) {
	SET(api.setAntenna(d, dir, 0, name), r.pointer = api.getAntenna(d, dir, 0));
}
static result set_manual_gain(void *d) {
	if (!api.hasGainMode(d, RX, 0)) return (result){0};
	SET(api.setGainMode(d, RX, 0, false), r.flags = api.getGainMode(d, RX, 0));
}

static result setup_stream(void *d, int dir, const char *markup) {
	result r = {0};
	size_t channel = 0;
	kwargs args = api.SoapySDRKwargs_fromString(markup);
	r.pointer = api.setupStream(d, dir, "CF32", &channel, 1, &args);
	failed(&r);
	free_kwargs(args);
	return r;
}
static result activate_stream(void *d, void *s) { CALL(r.code = api.activateStream(d, s, 0, 0, 0)); }
static result deactivate_stream(void *d, void *s) { CALL(r.code = api.deactivateStream(d, s, 0, 0)); }
static result close_stream(void *d, void *s) { CALL(r.code = api.closeStream(d, s)); }

// The library wants an array of buffers, which Go may not build from its own memory.
static result read_stream(void *d, void *s, float *buf, size_t n, long us) {
	void *buffers[] = {buf};
	CALL(r.code = api.readStream(d, s, buffers, n, &r.flags, &r.ns, us));
}
static result write_stream(void *d, void *s, const float *buf, size_t n, int flags, long long ns, long us) {
	const void *buffers[] = {buf};
	CALL(r.code = api.writeStream(d, s, buffers, n, &flags, ns, us));
}
static result stream_status(void *d, void *s) {
	CALL(r.code = api.readStreamStatus(d, s, &r.count, &r.flags, &r.ns, 0));
}
