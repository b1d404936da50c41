package io.actorboot.benchmarks;

import java.util.Arrays;
import java.util.List;

/** What is measured, at what size, and in which unit. */
enum Scenario {
    FLOOD("flood", Unit.MILLIONS_A_SECOND, 3_000_000),
    MANY_SENDERS("many-senders", Unit.MILLIONS_A_SECOND, 3_000_000),
    PING_PONG("ping-pong", Unit.MILLIONS_A_SECOND, 2_000_000),
    RING("ring", Unit.MILLIONS_A_SECOND, 2_000_000),
    CALL("call", Unit.MILLIONS_A_SECOND, 500_000),
    OUTSIDE_CALL("outside-call", Unit.MILLIONS_A_SECOND, 50_000),
    LATENCY_P50("latency-p50", Unit.MICROSECONDS, 0),
    LATENCY_P99("latency-p99", Unit.MICROSECONDS, 0),
    SPAWN_TREE("spawn-tree", Unit.MILLIONS_A_SECOND, 1_000_000),
    FAN_OUT("fan-out", Unit.MILLIONS_A_SECOND, 100_000),
    KEYED("keyed", Unit.MILLIONS_A_SECOND, 1_000_000),
    KEYED_MEMORY("keyed-memory", Unit.BYTES_EACH, 1_000_000),
    BLOCKING("blocking", Unit.MILLISECONDS, 500),
    BLOCKING_MANY("blocking-10000", Unit.MILLISECONDS, 10_000),
    IDLE_MEMORY("idle-memory", Unit.BYTES_EACH, 200_000);

    static final int FAN_OUT_EVENTS = 30;
    static final List<Scenario> BETWEEN_COMPONENTS = List.of(FLOOD, MANY_SENDERS, PING_PONG, RING, CALL);
    static final List<Scenario> ON_ONE_CORE = List.of(FLOOD, MANY_SENDERS, PING_PONG, CALL, FAN_OUT, BLOCKING);

    final String label;
    final Unit unit;
    final int size;

    Scenario(String label, Unit unit, int size) {
        this.label = label;
        this.unit = unit;
        this.size = size;
    }

    static Scenario labelled(String label) {
        return Arrays.stream(values())
                .filter(scenario -> scenario.label.equals(label))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("no scenario is called '" + label + "'. Choose from "
                        + Arrays.stream(values()).map(known -> known.label).toList()));
    }

    Measurement run(Scenarios runtime, int n) throws Exception {
        return switch (this) {
            case FLOOD -> runtime.flood(1, n);
            case MANY_SENDERS -> runtime.flood(100, n);
            case PING_PONG -> runtime.ring(2, n);
            case RING -> runtime.ring(1_000, n);
            case CALL -> runtime.call(n);
            case OUTSIDE_CALL -> runtime.withEcho(call -> OutsideCalls.flatOut(n, call));
            case LATENCY_P50 -> runtime.withEcho(call -> OutsideCalls.latency(n, 50, call));
            case LATENCY_P99 -> runtime.withEcho(call -> OutsideCalls.latency(n, 99, call));
            case SPAWN_TREE -> runtime.spawnTree(n);
            case FAN_OUT -> runtime.fanOut(n, FAN_OUT_EVENTS);
            case KEYED -> runtime.keyed(n, false);
            case KEYED_MEMORY -> runtime.keyed(n, true);
            case BLOCKING, BLOCKING_MANY -> runtime.blocking(n);
            case IDLE_MEMORY -> runtime.idleMemory(n);
        };
    }

    String heap() {
        return this == KEYED || this == KEYED_MEMORY ? "1g" : "2g";
    }

    boolean blocks() {
        return this == BLOCKING || this == BLOCKING_MANY;
    }

    enum Unit {
        MILLIONS_A_SECOND("M/s"),
        MILLISECONDS("ms"),
        MICROSECONDS("us"),
        BYTES_EACH("bytes");

        final String symbol;

        Unit(String symbol) {
            this.symbol = symbol;
        }

        double of(Measurement run) {
            return switch (this) {
                case MILLIONS_A_SECOND -> run.operations() * 1e3 / run.cost();
                case MILLISECONDS -> run.cost() / 1e6;
                case MICROSECONDS -> run.cost() / 1e3;
                case BYTES_EACH -> (double) run.cost() / run.operations();
            };
        }

        /** How many times better the first figure is than the second. */
        double advantage(double ours, double theirs) {
            return this == MILLIONS_A_SECOND ? ours / theirs : theirs / ours;
        }
    }
}
