// A stand-in for the part of libusb that libhackrf uses. It passes every request to
// the model in package rigtest, which $RIGTEST_DIR leads to. See wire.go.
#include <fcntl.h>
#include <libusb-1.0/libusb.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { HELLO, HELLO_EVENTS, DESCRIBE, CLAIM, RELEASE, CONTROL, SUBMIT, CANCEL };
enum { UNITS = 2, SLOTS = 8, SLOT_BYTES = 262144, HEADER_BYTES = 4096 };

typedef struct {
	int32_t op, unit, code, value, index, length;
	uint8_t data[256];
} message;

struct libusb_device {
	int unit;
};
struct libusb_device_handle {
	libusb_device *device;
};

static libusb_device devices[UNITS] = {{0}, {1}};
static struct libusb_transfer *slots[UNITS][SLOTS];
static int requests = -1, events, interrupts;
static uint8_t *memory;
static pthread_mutex_t asking = PTHREAD_MUTEX_INITIALIZER, handling = PTHREAD_MUTEX_INITIALIZER, slotting = PTHREAD_MUTEX_INITIALIZER;

static uint8_t *slot_memory(int unit, int slot) { return memory + HEADER_BYTES + (unit * SLOTS + slot) * SLOT_BYTES; }

// The count of messages on their way lets the model's clock wait for them.
static int tell(int socket, message *m) {
	__atomic_add_fetch((int32_t *)memory, 1, __ATOMIC_SEQ_CST);
	return send(socket, m, sizeof *m, MSG_NOSIGNAL) == sizeof *m ? 0 : LIBUSB_ERROR_NO_DEVICE;
}

// ask returns the length of the reply, or an error of libusb's.
static int ask(int socket, message *m) {
	pthread_mutex_lock(&asking);
	int failed = tell(socket, m) || recv(socket, m, sizeof *m, 0) != sizeof *m;
	pthread_mutex_unlock(&asking);
	return failed ? LIBUSB_ERROR_NO_DEVICE : m->length;
}

static int dial(const char *folder, int hello) {
	struct sockaddr_un address = {AF_UNIX};
	snprintf(address.sun_path, sizeof address.sun_path, "%s/socket", folder);
	int s = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	if (connect(s, (struct sockaddr *)&address, sizeof address) || ask(s, &(message){hello, .value = getpid()}) < 0)
		return -1;
	return s;
}

int libusb_init(libusb_context **context) {
	const char *folder = getenv("RIGTEST_DIR");
	if (requests < 0 && folder) {
		char path[4096];
		snprintf(path, sizeof path, "%s/memory", folder);
		int file = open(path, O_RDWR | O_CLOEXEC);
		memory = mmap(NULL, HEADER_BYTES + UNITS * SLOTS * SLOT_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
		if (memory == MAP_FAILED)
			return LIBUSB_ERROR_IO;
		interrupts = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
		requests = dial(folder, HELLO);
		events = dial(folder, HELLO_EVENTS);
	}
	*context = (libusb_context *)devices;
	return requests < 0 || events < 0 ? LIBUSB_ERROR_IO : 0;
}

ssize_t libusb_get_device_list(libusb_context *context, libusb_device ***list) {
	ssize_t n = 0;
	*list = calloc(UNITS + 1, sizeof **list);
	for (int unit = 0; unit < UNITS; unit++)
		if (ask(requests, &(message){DESCRIBE, unit}) >= 0)
			(*list)[n++] = &devices[unit];
	return n;
}

int libusb_get_device_descriptor(libusb_device *device, struct libusb_device_descriptor *descriptor) {
	// libusb keeps a descriptor, so it outlives its device and takes no time.
	static int api[UNITS];
	message m = {DESCRIBE, device->unit};
	if (!api[device->unit] && ask(requests, &m) >= 0)
		api[device->unit] = m.value;
	*descriptor = (struct libusb_device_descriptor){.idVendor = 0x1d50, .idProduct = 0x6089, .bcdDevice = api[device->unit], .iSerialNumber = 4};
	return 0;
}

int libusb_get_string_descriptor_ascii(libusb_device_handle *h, uint8_t index, unsigned char *text, int size) {
	message m = {DESCRIBE, h->device->unit};
	int n = ask(requests, &m);
	return n < 0 ? 0 : snprintf((char *)text, size, "%.*s", n, m.data);
}

int libusb_open(libusb_device *device, libusb_device_handle **h) {
	*h = malloc(sizeof **h);
	(*h)->device = device;
	return 0;
}

int libusb_control_transfer(libusb_device_handle *h, uint8_t type, uint8_t request, uint16_t value, uint16_t index,
			    unsigned char *data, uint16_t length, unsigned int timeout) {
	message m = {CONTROL, h->device->unit, type << 8 | request, value, index, length};
	if (length > sizeof m.data)
		return LIBUSB_ERROR_PIPE;
	if (!(type & LIBUSB_ENDPOINT_IN) && length)
		memcpy(m.data, data, length);
	int n = ask(requests, &m);
	if (type & LIBUSB_ENDPOINT_IN && n > 0)
		memcpy(data, m.data, n);
	return n;
}

// swap puts one transfer in the place of another, and returns the slot or -1.
static int swap(int unit, struct libusb_transfer *old, struct libusb_transfer *new) {
	int slot = SLOTS - 1;
	pthread_mutex_lock(&slotting);
	while (slot >= 0 && slots[unit][slot] != old)
		slot--;
	if (slot >= 0)
		slots[unit][slot] = new;
	pthread_mutex_unlock(&slotting);
	return slot;
}

int libusb_submit_transfer(struct libusb_transfer *t) {
	int unit = t->dev_handle->device->unit, slot = swap(unit, NULL, t);
	if (slot < 0 || t->length > SLOT_BYTES)
		abort();
	if (!(t->endpoint & LIBUSB_ENDPOINT_IN))
		memcpy(slot_memory(unit, slot), t->buffer, t->length);
	return tell(requests, &(message){SUBMIT, unit, t->endpoint, .index = slot, t->length});
}

int libusb_cancel_transfer(struct libusb_transfer *t) {
	int unit = t->dev_handle->device->unit, slot = swap(unit, t, t);
	return slot < 0 ? LIBUSB_ERROR_NOT_FOUND : tell(requests, &(message){CANCEL, unit, .index = slot});
}

// As in libusb, one thread at a time handles the events of all devices.
int libusb_handle_events_timeout(libusb_context *context, struct timeval *timeout) {
	if (pthread_mutex_trylock(&handling))
		return usleep(5000), 0;
	struct pollfd waits[] = {{events, POLLIN}, {interrupts, POLLIN}};
	message m;
	eventfd_t count;
	poll(waits, 2, 20);
	eventfd_read(interrupts, &count);
	while (recv(events, &m, sizeof m, MSG_DONTWAIT) == sizeof m) {
		struct libusb_transfer *t = slots[m.unit][m.index];
		t->status = m.value;
		t->actual_length = m.length;
		if (t->endpoint & LIBUSB_ENDPOINT_IN)
			memcpy(t->buffer, slot_memory(m.unit, m.index), m.length);
		swap(m.unit, t, NULL);
		t->callback(t);
	}
	pthread_mutex_unlock(&handling);
	return 0;
}

void libusb_interrupt_event_handler(libusb_context *context) { eventfd_write(interrupts, 1); }
int libusb_claim_interface(libusb_device_handle *h, int n) { return ask(requests, &(message){CLAIM, h->device->unit}); }
int libusb_release_interface(libusb_device_handle *h, int n) { return ask(requests, &(message){RELEASE, h->device->unit}); }

int libusb_get_active_config_descriptor(libusb_device *device, struct libusb_config_descriptor **config) {
	static struct libusb_config_descriptor one = {.bNumInterfaces = 1};
	*config = &one;
	return 0;
}

void libusb_exit(libusb_context *context) {}
void libusb_close(libusb_device_handle *h) { free(h); }
void libusb_free_device_list(libusb_device **list, int unref) { free(list); }
void libusb_free_config_descriptor(struct libusb_config_descriptor *config) {}
void libusb_free_transfer(struct libusb_transfer *t) { free(t); }
struct libusb_transfer *libusb_alloc_transfer(int packets) { return calloc(1, sizeof(struct libusb_transfer)); }
libusb_device *libusb_get_device(libusb_device_handle *h) { return h->device; }
libusb_device_handle *libusb_open_device_with_vid_pid(libusb_context *c, uint16_t vendor, uint16_t product) { return NULL; }
int libusb_get_configuration(libusb_device_handle *h, int *config) { return *config = 1, 0; }
int libusb_set_configuration(libusb_device_handle *h, int config) { return 0; }
int libusb_kernel_driver_active(libusb_device_handle *h, int n) { return 0; }
int libusb_detach_kernel_driver(libusb_device_handle *h, int n) { return 0; }
const char *libusb_strerror(int code) { return code == LIBUSB_ERROR_BUSY ? "Resource busy" : "No such device"; }

int libusb_bulk_transfer(libusb_device_handle *h, unsigned char endpoint, unsigned char *data, int length, int *done, unsigned int timeout) {
	return LIBUSB_ERROR_NOT_SUPPORTED;
}
