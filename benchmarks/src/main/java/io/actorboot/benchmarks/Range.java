package io.actorboot.benchmarks;

/** The numbers that one branch of the spawn tree is to sum. */
record Range(int first, int size) {

    static final int FAN_OUT = 10;

    Range part(int index) {
        return new Range(first + index * (size / FAN_OUT), size / FAN_OUT);
    }
}
