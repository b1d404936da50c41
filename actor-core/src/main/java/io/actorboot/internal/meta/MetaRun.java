package io.actorboot.internal.meta;

import io.actorboot.ExitStatus;
import io.actorboot.internal.process.AuxiliaryActor;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Mdc;
import io.actorboot.internal.process.Turn;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import org.jspecify.annotations.Nullable;

/** The side of a meta-process that may block for its whole life. It has a runner to itself, which ends with it. */
final class MetaRun extends AuxiliaryActor.BackgroundTask {

    private final MetaProcess meta;
    private final MetaContext context;

    // Guarded by this.
    private @Nullable Thread thread;
    private boolean over;

    MetaRun(LocalProcess process, MetaProcess meta, MetaContext context) {
        super(process);
        this.meta = meta;
        this.context = context;
    }

    @Override
    protected boolean run(Runner runner) {
        synchronized (this) {
            if (over) {
                return false;
            }
            thread = Thread.currentThread();
        }
        runner.retire(); // so that a late interrupt reaches nobody else
        runner.releaseSlot();
        try {
            Mdc.fill(process, Turn.of(runner));
            meta.run(context);
            context.stop(ExitStatus.NORMAL);
        } catch (Throwable e) {
            // Once the meta-process is ending, this is only how the interrupt or a closed resource shows.
            if (!process.isEnding()) {
                process.reportCrash("crashed in run", e);
                context.stop(ExitStatus.failure(e));
            }
        }
        return false;
    }

    @Override
    protected boolean blocksForLife() {
        return true;
    }

    synchronized void interrupt() {
        if (!over && thread != null) {
            thread.interrupt();
        }
        over = true;
    }
}
