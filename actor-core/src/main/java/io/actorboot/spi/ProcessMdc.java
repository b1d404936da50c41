package io.actorboot.spi;

import io.actorboot.internal.process.Mdc;

/** The part of this thread's MDC that describes the process whose callback is running. */
public final class ProcessMdc {

    private ProcessMdc() {}

    /**
     * Puts the entries into the MDC now, for a node that {@linkplain NodeSetup#fillMdcOnDemand fills it on demand}.
     * Safe on any thread.
     */
    public static void fill() {
        Mdc.fillForCurrent();
    }
}
