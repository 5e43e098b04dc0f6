// A SoapySDR module whose radios share an air: a file that every radio, in any
// process, maps. soapytest.go describes the arguments and works the faults.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

#include <fcntl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

namespace {

using SoapySDR::Kwargs;
using std::string;
using Ticks = long long;
using Word = std::atomic<long long>;

struct Sample { float i, q; };

constexpr int Ports = 4, ChunkSize = 256, Chunks = 4096, Taps = 16, MTU = 4096, NoiseSize = 1 << 16;

// Chunk holds transmitted samples, if its number is that of the time asked for.
struct Chunk {
    Word number; // time / ChunkSize + 1
    long long hz;
    Sample samples[ChunkSize];
};

// The words of Clock and Control are in the order of soapytest.go.
struct Clock { Word manual, now, slowdown, start, rate, epoch, unused[2]; };
struct Control { Word unplugged, stalled, hung, blocked, mute, lose, step, latency, sent, transmitting, read, written, unused[4]; };

struct Air {
    Clock clock;
    Control control[Ports];
    Chunk chunks[Ports][Chunks];
};

long long monotonic() {
    timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1000000000LL + t.tv_nsec;
}

string text(const Kwargs &args, const char *key, const char *otherwise = "") {
    auto found = args.find(key);
    return found == args.end() ? otherwise : found->second;
}

double number(const Kwargs &args, const char *key) { return atof(text(args, key).c_str()); }

class Radio : public SoapySDR::Device {
    const Kwargs args;
    const int port = number(args, "port");
    const Ticks most = number(args, "most") ? number(args, "most") : MTU;
    const int stampEvery = number(args, "stamp_every");
    const string late = text(args, "late");
    const float gain = pow(10, -number(args, "loss") / 20);
    Air *air;
    Control *control;
    FILE *journal;

    // Settings, by direction.
    double rate[2] = {};
    std::atomic<long long> hz[2] = {};
    string antenna[2];
    std::map<string, double> gains[2];
    bool automatic = true, open[2] = {};
    std::atomic<bool> active[2] = {};

    // The receiver. Samples before retunedAt were taken on formerHz.
    Ticks next = 0, delay;
    std::atomic<long long> formerHz{0}, retunedAt{0};
    long long reads = 0;
    unsigned seed = port + 1;
    std::vector<float> taps; // for the fraction of the delay
    std::vector<Sample> noise, heard;

    // The transmitter.
    Ticks burstEnd = 0;
    bool inBurst = false;
    int lateWrites = 0;

public:
    explicit Radio(const Kwargs &given) : args(given), heard(MTU + Taps) {
        const string path = text(args, "air");
        int file = ::open(path.c_str(), O_RDWR);
        if (file < 0 || port < 0 || port >= Ports || ftruncate(file, sizeof(Air)) != 0) throw std::runtime_error("no such air or port");
        air = static_cast<Air *>(mmap(nullptr, sizeof(Air), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0));
        close(file);
        if (air == MAP_FAILED) throw std::runtime_error("cannot map the air");
        control = &air->control[port];
        if (control->unplugged) {
            munmap(air, sizeof(Air));
            throw std::runtime_error("no such device");
        }
        journal = fopen((path + "." + std::to_string(port)).c_str(), "a");
        setvbuf(journal, nullptr, _IOLBF, 0);
        note("make", -1, SoapySDR::KwargsToString(args));
        makeDelay(number(args, "delay"));
        makeNoise(pow(10, number(args, "noise") / 20));
    }

    ~Radio() override {
        note("unmake", -1);
        fclose(journal);
        munmap(air, sizeof(Air));
    }

    string getDriverKey() const override { return text(args, "key"); }
    string getHardwareKey() const override { return text(args, "hardware"); }
    Kwargs getHardwareInfo() const override { return {{"firmwareVersion", "4"}, {"boardSerialNumber", "1"}}; }
    size_t getNumChannels(int) const override { return 1; }
    bool getFullDuplex(int, size_t) const override { return !number(args, "half_duplex"); }
    bool hasHardwareTime(const string &) const override { return !number(args, "no_clock"); }

    std::vector<string> listAntennas(int dir, size_t) const override {
        if (dir == SOAPY_SDR_TX) return {"BAND1", "BAND2", "TX/RX", "A", "TX"};
        return {"LNAL", "LNAW", "RX2", "A_BALANCED", "RX"};
    }
    void setAntenna(int dir, size_t, const string &name) override {
        if (obeys("antenna", dir, name)) antenna[dir] = name;
    }
    string getAntenna(int dir, size_t) const override { return antenna[dir]; }

    std::vector<string> listGains(int dir, size_t) const override {
        if (dir == SOAPY_SDR_TX) return {"PAD", "IAMP", "PGA", "DAC", "MIXER"};
        return {"LNA", "TIA", "PGA"};
    }
    void setGain(int dir, size_t, const string &name, double dB) override {
        if (obeys("gain", dir, name + "=" + std::to_string(lround(dB)))) gains[dir][name] = std::min(round(dB), 89.0);
    }
    double getGain(int dir, size_t, const string &name) const override { return gains[dir].count(name) ? gains[dir].at(name) : 0; }
    bool hasGainMode(int dir, size_t) const override { return dir == SOAPY_SDR_RX; }
    void setGainMode(int dir, size_t, bool on) override {
        if (obeys("agc", dir, on ? "on" : "off")) automatic = on;
    }
    bool getGainMode(int, size_t) const override { return automatic; }

    // The first radio on an air sets its rate and starts its clock.
    void setSampleRate(int dir, size_t, double asked) override {
        if (!obeys("rate", dir, std::to_string(llround(asked)))) return;
        long long none = 0;
        air->clock.epoch.compare_exchange_strong(none, monotonic());
        none = 0;
        air->clock.rate.compare_exchange_strong(none, llround(asked));
        rate[dir] = air->clock.rate;
    }
    double getSampleRate(int dir, size_t) const override { return rate[dir]; }

    void setFrequency(int dir, size_t, double asked, const Kwargs &) override {
        if (!obeys("frequency", dir, std::to_string(llround(asked)))) return;
        if (asked > 3.8e9) throw std::runtime_error("the synthesizer does not lock");
        if (dir == SOAPY_SDR_RX && active[dir]) {
            formerHz = hz[dir].load();
            retunedAt = now();
        }
        const double step = std::max(number(args, "tuning_step"), 1.0);
        hz[dir] = llround(round(asked / step) * step);
    }
    double getFrequency(int dir, size_t) const override { return hz[dir]; }

    SoapySDR::Stream *setupStream(int dir, const string &format, const std::vector<size_t> &, const Kwargs &given) override {
        if (format != "CF32" || open[dir]) throw std::runtime_error("the stream is in use, or not CF32");
        note("setup", dir, SoapySDR::KwargsToString(given));
        open[dir] = true;
        return reinterpret_cast<SoapySDR::Stream *>(&open[dir]);
    }
    void closeStream(SoapySDR::Stream *stream) override {
        note("close", directionOf(stream));
        open[directionOf(stream)] = false;
    }
    size_t getStreamMTU(SoapySDR::Stream *) const override { return MTU; }

    int activateStream(SoapySDR::Stream *stream, int, long long, size_t) override {
        const int dir = directionOf(stream);
        note("activate", dir);
        if (dir == SOAPY_SDR_RX) next = air->clock.manual ? air->clock.start.load() : now();
        else control->transmitting = 1;
        active[dir] = true;
        return 0;
    }

    int deactivateStream(SoapySDR::Stream *stream, int, long long) override {
        const int dir = directionOf(stream);
        note("deactivate", dir);
        active[dir] = false;
        if (dir == SOAPY_SDR_TX) {
            control->transmitting = 0;
            const Ticks current = now() / ChunkSize + 1;
            for (Chunk &chunk : air->chunks[port])
                if (chunk.number > current) chunk.number = 0;
        }
        return 0;
    }

    int readStream(SoapySDR::Stream *, void *const *buffers, size_t size, int &flags, long long &ns, long timeoutUs) override {
        const Ticks n = std::min<Ticks>(size, most);
        for (const long long limit = monotonic() + timeoutUs * 1000;;) {
            check();
            const Ticks missing = next + n - now();
            if (active[SOAPY_SDR_RX] && !control->stalled && missing <= 0) break;
            if (monotonic() >= limit) return SOAPY_SDR_TIMEOUT;
            const double us = air->clock.manual ? 0 : missing * 1e6 * air->clock.slowdown / air->clock.rate;
            usleep(std::clamp(us, 200.0, 20000.0));
        }
        // The radio's buffer holds a quarter of a second.
        const Ticks behind = air->clock.manual ? 0 : now() - next;
        if (const Ticks lost = behind > air->clock.rate / 4 ? behind : control->lose.exchange(0)) {
            next += lost;
            return SOAPY_SDR_OVERFLOW;
        }
        hear(static_cast<Sample *>(buffers[0]), next, n);
        const bool stamped = stampEvery > 0 && ++reads % stampEvery == 0;
        flags = stamped ? SOAPY_SDR_HAS_TIME : 0;
        ns = stamped ? SoapySDR::ticksToTimeNs(next + control->step, air->clock.rate) : 123456789;
        control->read = next += n;
        return n;
    }

    int writeStream(SoapySDR::Stream *, const void *const *buffers, size_t size, int &flags, long long ns, long timeoutUs) override {
        check();
        if (!active[SOAPY_SDR_TX] || !(flags & SOAPY_SDR_HAS_TIME)) return SOAPY_SDR_STREAM_ERROR;
        if (control->stalled || control->blocked) {
            usleep(timeoutUs);
            return SOAPY_SDR_TIMEOUT;
        }
        const Ticks n = std::min<Ticks>(size, most), at = SoapySDR::timeNsToTicks(ns, air->clock.rate) - control->step;
        const bool isLate = at < now() + control->latency;
        if (isLate && late == "refuse") return SOAPY_SDR_TIME_ERROR;
        if (isLate) lateWrites++;
        else if (!control->mute) send(static_cast<const Sample *>(buffers[0]), at, n);
        inBurst = !(flags & SOAPY_SDR_END_BURST) || n < Ticks(size);
        control->written = burstEnd = at + n;
        return n;
    }

    int readStreamStatus(SoapySDR::Stream *, size_t &, int &, long long &, long) override {
        if (late == "silent") return SOAPY_SDR_NOT_SUPPORTED;
        if (lateWrites > 0) {
            lateWrites = 0;
            return SOAPY_SDR_TIME_ERROR;
        }
        if (inBurst && burstEnd < now()) {
            inBurst = false;
            return SOAPY_SDR_UNDERFLOW;
        }
        return SOAPY_SDR_TIMEOUT;
    }

private:
    int directionOf(SoapySDR::Stream *stream) const { return reinterpret_cast<bool *>(stream) - open; }

    void note(const char *call, int dir, const string &value = "") {
        const char *side = dir == SOAPY_SDR_TX ? " tx" : dir == SOAPY_SDR_RX ? " rx" : "";
        fprintf(journal, "%s%s%s%s\n", call, side, value.empty() ? "" : " ", value.c_str());
    }

    bool obeys(const char *setter, int dir, const string &value) {
        check();
        note(setter, dir, value);
        return text(args, "ignores") != setter;
    }

    void check() const {
        while (control->hung) usleep(10000);
        if (control->unplugged) throw std::runtime_error("no such device");
    }

    Ticks now() const {
        const Clock &c = air->clock;
        return c.start + (c.manual ? c.now.load() : SoapySDR::timeNsToTicks((monotonic() - c.epoch) / c.slowdown, c.rate));
    }

    void makeDelay(double samples) {
        delay = floor(samples);
        const double fraction = samples - delay;
        for (int k = 0; k < Taps && fraction > 0; k++) {
            const double x = M_PI * (k - Taps / 2 + fraction);
            taps.push_back(sin(x) / x * (0.42 + 0.5 * cos(2 * x / Taps) + 0.08 * cos(4 * x / Taps)));
        }
    }

    void makeNoise(double rms) {
        for (int k = 0; k < NoiseSize + MTU; k++) {
            const double size = rms * sqrt(-log((rand_r(&seed) + 1.0) / (RAND_MAX + 1.0))), angle = 2 * M_PI * rand_r(&seed) / RAND_MAX;
            noise.push_back({float(size * cos(angle)), float(size * sin(angle))});
        }
    }

    void send(const Sample *samples, Ticks at, Ticks n) {
        long long loud = 0;
        for (Ticks k = 0; k < n; k++) {
            const Ticks number = (at + k) / ChunkSize + 1;
            Chunk &chunk = air->chunks[port][number % Chunks];
            if (chunk.number != number) {
                memset(chunk.samples, 0, sizeof chunk.samples);
                chunk.hz = hz[SOAPY_SDR_TX];
                chunk.number = number;
            }
            chunk.samples[(at + k) % ChunkSize] = samples[k];
            loud += samples[k].i != 0 || samples[k].q != 0;
        }
        control->sent += loud;
    }

    // hear gives what arrives from at on: the air, delayed, with noise, through a converter that clips.
    void hear(Sample *out, Ticks at, Ticks n) {
        const Ticks margin = taps.size(), from = at - delay - margin / 2;
        std::fill_n(heard.begin(), n + margin, Sample{});
        for (int sender = 0; sender < Ports; sender++) add(sender, from, from + n + margin);
        const Sample *hiss = &noise[rand_r(&seed) % NoiseSize];
        for (Ticks k = 0; k < n; k++) {
            Sample sum = margin ? Sample{} : heard[k];
            for (Ticks t = 0; t < margin; t++) {
                sum.i += taps[t] * heard[k + t].i;
                sum.q += taps[t] * heard[k + t].q;
            }
            out[k] = {std::clamp(sum.i * gain + hiss[k].i, -1.f, 1.f), std::clamp(sum.q * gain + hiss[k].q, -1.f, 1.f)};
        }
    }

    // add mixes in one sender, shifted by the difference in tuning, if its centre is in the band.
    void add(int sender, Ticks from, Ticks to) {
        const long long rate = air->clock.rate;
        for (Ticks t = std::max(from, 0LL), end; t < to; t = end) {
            const Ticks number = t / ChunkSize + 1;
            end = std::min(to, number * ChunkSize);
            const Chunk &chunk = air->chunks[sender][number % Chunks];
            if (chunk.number != number) continue;
            const long long shift = chunk.hz - (t < retunedAt ? formerHz : hz[SOAPY_SDR_RX]);
            if (2 * llabs(shift) >= rate) continue;
            const double turn = 2 * M_PI * shift / rate, phase = 2 * M_PI * (t % rate * shift % rate) / rate;
            const double stepI = cos(turn), stepQ = sin(turn);
            double i = cos(phase), q = sin(phase);
            for (Ticks k = t; k < end; k++) {
                const Sample s = chunk.samples[k % ChunkSize];
                heard[k - from].i += s.i * i - s.q * q;
                heard[k - from].q += s.i * q + s.q * i;
                const double turned = i * stepI - q * stepQ;
                q = i * stepQ + q * stepI;
                i = turned;
            }
        }
    }
};

SoapySDR::Device *make(const Kwargs &args) { return new Radio(args); }

SoapySDR::KwargsList findNamed(const Kwargs &args) {
    if (!args.count("air")) return {};
    return {args};
}

// findAttached lists the radios of $SOAPYTEST_ATTACHED, which has a line of arguments for each.
SoapySDR::KwargsList findAttached(const Kwargs &filter) {
    SoapySDR::KwargsList found;
    const char *variable = getenv("SOAPYTEST_ATTACHED");
    const string lines = variable ? variable : "";
    for (size_t from = 0, to; from < lines.size(); from = to + 1) {
        to = std::min(lines.find('\n', from), lines.size());
        Kwargs radio = SoapySDR::KwargsFromString(lines.substr(from, to - from));
        radio["label"] = radio["hardware"] + ", for tests";
        if (!filter.count("serial") || filter.at("serial") == radio["serial"]) found.push_back(radio);
    }
    return found;
}

// findRemote stands for a driver that searches the network, without doing so.
SoapySDR::KwargsList findRemote(const Kwargs &) { return {{{"label", "on the network"}}}; }

SoapySDR::KwargsList findUSRP(const Kwargs &filter) {
    return text(filter, "type") == "b200" ? findNamed(filter) : findRemote(filter);
}

SoapySDR::Registry drivers[] = {
    {"soapytest", findNamed, make, SOAPY_SDR_ABI_VERSION},
    {"lime", findAttached, make, SOAPY_SDR_ABI_VERSION},
    {"uhd", findUSRP, make, SOAPY_SDR_ABI_VERSION},
    {"plutosdr", findRemote, make, SOAPY_SDR_ABI_VERSION},
    {"remote", findRemote, make, SOAPY_SDR_ABI_VERSION},
};

} // namespace
