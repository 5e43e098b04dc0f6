// A thin layer over libhackrf, which is loaded at run time. It declares the little
// that it needs, so the build takes no header of the library's.
#include <stddef.h>
#include <stdint.h>

// A ring lies between a USB callback and Go. Its counts are in bytes, never wrap,
// and are only touched atomically.
typedef struct {
	uint64_t usb;    // how far the callback has come
	uint64_t host;   // how far Go has written; unused for a receiver
	uint64_t size;   // of data: a power of two
	uint64_t length; // of one transmit transfer
	int8_t *data;
} pmr_ring;

typedef struct {
	uint16_t requested_mode, request_flag;
	uint32_t active_mode, m0_count, m4_count, shortfalls, longest, limit, threshold, next_mode, error;
} pmr_m0_state;

typedef struct {
	char **serials;
	int *board_ids, *usb_indices;
	int count;
} pmr_list;

const char *pmr_load(const char *name);
void *pmr_symbol(const char *name);

// Calls of a symbol, by the shape of its arguments.
int pmr_call(void *f, void *device);
int pmr_call_u8(void *f, void *device, uint8_t value);
int pmr_call_u32(void *f, void *device, uint32_t value);
int pmr_call_u64(void *f, void *device, uint64_t value);
int pmr_call_double(void *f, void *device, double value);
int pmr_call_out(void *f, void *device, void *out);
int pmr_call_text(void *f, void *device, char *out, uint8_t size);
int pmr_init(void *f);
int pmr_open(void *f, const char *serial, void **device);
int pmr_start(void *f, void *device, int transmit, pmr_ring *ring);
const char *pmr_error_name(void *f, int code);
pmr_list *pmr_list_new(void *f);
void pmr_list_free(void *f, pmr_list *list);
