package io.actorboot.internal.keyed;

import io.actorboot.internal.process.LocalProcess;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the streams that a process has given to callers on other nodes. A key with an open stream is not idle. */
public final class OpenStreams {

    private final AtomicInteger count = new AtomicInteger();

    public static void add(LocalProcess process, int change) {
        process.attachment(OpenStreams.class, OpenStreams::new).count.addAndGet(change);
    }

    static boolean existIn(LocalProcess process) {
        OpenStreams streams = process.attachment(OpenStreams.class);
        return streams != null && streams.count.get() > 0;
    }
}
