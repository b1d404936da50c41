package io.actorboot.internal.process;

import io.actorboot.internal.scheduler.Task;
import io.actorboot.spi.HostedActor;

/**
 * An actor that does I/O for the process that spawned it, as a meta-process does. An auxiliary process has an alias in
 * place of a pid, cannot make calls, and handles all the messages that it was sent before it obeys an exit signal.
 */
public interface AuxiliaryActor extends HostedActor {

    /** Code that runs beside the callbacks of an auxiliary process, and whose sends count as sends of that process. */
    abstract class BackgroundTask extends Task {

        protected final LocalProcess process;

        protected BackgroundTask(LocalProcess process) {
            this.process = process;
        }
    }
}
