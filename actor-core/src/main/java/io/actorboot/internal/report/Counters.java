package io.actorboot.internal.report;

import io.actorboot.spi.ComponentStats;
import java.util.concurrent.atomic.LongAdder;

/** The counters that the processes of one component share. */
public final class Counters implements ComponentStats {

    private final String name;
    private final LongAdder messages = new LongAdder();
    private final LongAdder restarts = new LongAdder();

    public Counters(String name) {
        this.name = name;
    }

    public void addMessages(long count) {
        messages.add(count);
    }

    public void addRestart() {
        restarts.increment();
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public long messages() {
        return messages.sum();
    }

    @Override
    public long restarts() {
        return restarts.sum();
    }
}
