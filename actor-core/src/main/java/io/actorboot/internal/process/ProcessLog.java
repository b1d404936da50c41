package io.actorboot.internal.process;

import io.actorboot.internal.support.Words;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The log of what happens to processes. */
final class ProcessLog {

    static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Process");

    private ProcessLog() {}

    /** Logs what a user's code threw. That exception's own methods are the user's code too, and may throw. */
    static void failure(String what, Throwable thrown) {
        try {
            LOG.error("{}", what, thrown);
        } catch (RuntimeException unprintable) {
            LOG.error("{}: {}", what, Words.of(thrown), unprintable);
        }
    }
}
