package io.actorboot.internal.watch;

import io.actorboot.ExitStatus;

/** A callback for the end of a target, such as a process or a name. */
public interface Watch {

    /** Is called at most once, on the thread that ended the target. It must not block or run user code. */
    void fire(ExitStatus status);
}
