package io.actorboot.internal.meta;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.ProcessEnv;
import io.actorboot.Reply;
import io.actorboot.internal.logging.LocalProcessLogger;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.SendPacer;
import io.actorboot.internal.process.AuxiliaryActor;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.Environment;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.Mdc;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.TrackedMessage;
import io.actorboot.internal.process.Turn;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Formatting;
import io.actorboot.io.Disconnected;
import io.actorboot.io.MetaContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.io.IoMemory;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Runs a user's {@link MetaProcess} as an actor, and serves as its context.
 *
 * <p>A meta-process has two sides. Its callbacks, such as {@code onMessage}, run in an ordinary process with a mailbox,
 * and this class is that process's actor. The rest of the runtime sees a process whose address is an alias. If the
 * meta-process overrides {@code run}, that method runs beside the callbacks on a thread of its own. It may block for
 * its whole life, and is interrupted when the process stops. When {@code run} returns, the process stops too.
 *
 * <p>The start callback runs on the spawner's thread, before the process's first turn. The messages that a connection
 * passes on ignore the capacity of the target's mailbox. Each of them carries a {@link Receipt} instead, so that the
 * connection can stop reading until the target has caught up.
 */
final class MetaActor implements AuxiliaryActor, MetaContext, MetaSpi {

    private static final ClassValue<Boolean> HAS_RUN = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            try {
                return type.getMethod("run", MetaContext.class).getDeclaringClass() != MetaProcess.class;
            } catch (NoSuchMethodException e) {
                throw new LinkageError("a MetaProcess without run", e);
            }
        }
    };

    private final LocalProcess owner;
    private final Class<?> type;
    private final @Nullable Object spawnContext;
    private volatile boolean refused;
    private volatile @Nullable ActorRef endsWith;

    // These fields are set before the process's first turn.
    private MetaProcess meta;
    private @Nullable LocalProcess process;
    private @Nullable MetaRun run;
    private boolean started;

    MetaActor(LocalProcess owner, MetaProcess meta) {
        this.owner = owner;
        this.meta = requireNonNull(meta, "meta");
        this.type = meta.getClass();
        ContextPropagation propagation = owner.runtime.propagation;
        this.spawnContext = propagation == null ? null : propagation.captureForConnection();
    }

    /** Runs the start callback. The spawner calls it before the process is scheduled for the first time. */
    void start(LocalProcess created) throws Exception {
        process = created;
        meta.onStart(this);
        started = true;
        if (HAS_RUN.get(meta.getClass())) {
            run = new MetaRun(created, meta);
            owner.runtime.scheduler.submit(run, null);
        }
    }

    private LocalProcess process() {
        return requireNonNull(process);
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) throws Exception {
        if (message instanceof Down down && down.target().equals(endsWith)) {
            stop(down.status());
        } else {
            meta.onMessage(this, message);
        }
    }

    @Override
    public @Nullable Object onCall(ActorContext ctx, Object request) throws Exception {
        return meta.onCall(this, request);
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) throws Exception {
        if (call.isImplementedBy(meta)) {
            return call.invokeOn(meta);
        }
        ctx.unhandled();
        return null;
    }

    @Override
    public Map<String, String> onInspect(ActorContext ctx) {
        return meta.onInspect(this);
    }

    @Override
    public void onStop(ActorContext ctx, ExitStatus status) throws Exception {
        interruptRun();
        if (started) {
            meta.onStop(this, status);
        }
    }

    void interruptRun() {
        if (run != null) {
            run.interrupt();
        }
    }

    @Override
    public String component() {
        return Formatting.of(type);
    }

    @Override
    public Class<?> actorClass() {
        return type;
    }

    @Override
    public ActorRef self() {
        return process().self;
    }

    @Override
    public ActorRef owner() {
        return owner.self;
    }

    @Override
    public ProcessEnv env() {
        return new Environment(
                () -> owner.settings().env(), change -> owner.changeSettings(before -> before.withEnv(change)));
    }

    @Override
    public Logger log() {
        return LocalProcessLogger.of(process());
    }

    @Override
    public Delivery send(ActorRef target, Object message) {
        return MessageDelivery.sendAs(process(), Ref.of(target), requireNonNull(message, "message"), Runner.current());
    }

    @Override
    public ActorRef spawnMeta(MetaProcess other) {
        return MetaProcesses.spawn(owner, other);
    }

    @Override
    public void stop(ExitStatus status) {
        Exits.stop(process(), requireNonNull(status, "status"));
    }

    @Override
    public ActorRef sender() {
        return process().context.sender();
    }

    @Override
    public void unhandled() {
        process().context.unhandled();
    }

    @Override
    public Reply deferReply() {
        return process().context.deferReply();
    }

    @Override
    public void setSendPriority(MessagePriority priority) {
        process().setSendPriority(requireNonNull(priority, "priority"));
    }

    void refuse() {
        refused = true;
        stop(ExitStatus.failure("its owner has refused it"));
    }

    @Override
    public boolean wasAccepted() {
        return !refused;
    }

    @Override
    public CompletableFuture<?> tellOwner(Object message) {
        Receipt receipt = Receipt.ofHandling();
        Envelope envelope = wrap(new TrackedMessage(message, receipt, true), owner.self);
        if (!owner.self.offer(Lane.MAIN, envelope, true, null).isAccepted()) {
            // No dead letter is made, because this meta-process ends with its owner.
            receipt.report(DeliveryResult.ACCEPTED);
        }
        return receipt.toFuture(
                owner.runtime, () -> "send " + Formatting.typeOf(message) + " to " + owner.self + " failed: ");
    }

    @Override
    public ActorNode node() {
        return owner.runtime.node;
    }

    @Override
    public void become(MetaProcess running) throws Exception {
        meta = running;
        running.onStart(this);
    }

    @Override
    public void tell(@Nullable ActorRef target, Object message, Consumer<@Nullable ActorRef> done) {
        Ref to = target == null ? owner.self : Ref.of(target);
        Receipt receipt = Receipt.ofHandling();
        receipt.whenKnown(outcome -> {
            if (outcome.handledBy() != null) {
                done.accept(outcome.handledBy());
            } else {
                // This runs later, because a target that is ending holds locks.
                owner.runtime.execute(() -> done.accept(null));
            }
        });
        // The connection ends with its target, so a Disconnected that the target never gets is no dead letter.
        Envelope envelope = wrap(new TrackedMessage(message, receipt, !(message instanceof Disconnected)), to);
        DeliveryResult result = to.offer(Lane.MAIN, envelope, true, null);
        if (!result.isAccepted()) {
            Undeliverable.refused(to, Lane.MAIN, envelope, result, process());
        }
    }

    private Envelope wrap(TrackedMessage message, Ref target) {
        return Envelope.of(message, self(), target.namedAddress(), spawnContext);
    }

    @Override
    public void endWith(ActorRef pid) {
        endsWith = pid;
        if (!Watching.add(process(), Ref.of(pid), false, Lane.MAIN)) {
            stop(ExitStatus.failure("its target " + pid + " has ended"));
        }
        Watching.removeIfEnding(process(), pid, false);
    }

    @Override
    public void whenAccepted(Runnable code) {
        SystemMessage afterThisTurn = SystemMessage.notice(null, (receiver, envelope) -> {
            if (!refused) {
                code.run();
            }
        });
        MessageDelivery.force(owner, Lane.URGENT, afterThisTurn, null);
    }

    @Override
    public void sendToSelf(Object message) {
        SystemMessage.Handler handler = (receiver, envelope) -> Dispatch.message(receiver, envelope, message);
        MessageDelivery.force(process(), Lane.MAIN, SystemMessage.notice(message, handler), null);
    }

    @Override
    public void markAsConnection() {
        IoMemory memory = NodeSpi.of(node()).ioMemory();
        // A broadcast to many clients takes little memory, and then its sender need not wait.
        LongSupplier writerBacklog = () -> Math.min(memory.writerBacklog(), memory.used());
        Supplier<SendPacer> pacer = () -> new SendPacer(memory.limit(), memory::change, writerBacklog);
        process().markAsConnection(owner.runtime.services.findOrAdd(SendPacer.class, pacer));
    }

    @Override
    public <T extends AutoCloseable> T shared(Class<T> kind, Supplier<T> maker) {
        return SharedResources.of(owner.runtime).get(kind, maker);
    }

    /** Runs the side of the meta-process that may block. It has a runner to itself, and the runner ends with it. */
    private final class MetaRun extends AuxiliaryActor.BackgroundTask {

        private final MetaProcess meta;

        // Guarded by this.
        private @Nullable Thread thread;
        private boolean interrupted;

        MetaRun(LocalProcess process, MetaProcess meta) {
            super(process);
            this.meta = meta;
        }

        @Override
        protected boolean run(Runner runner) {
            synchronized (this) {
                if (interrupted) {
                    return false;
                }
                thread = Thread.currentThread();
            }
            // The runner takes no other task, so a late interrupt reaches nobody else.
            runner.retire();
            runner.releaseSlot();
            try {
                Mdc.fill(process, Turn.of(runner));
                meta.run(MetaActor.this);
                stop(ExitStatus.NORMAL);
            } catch (Throwable e) {
                // Once the meta-process is ending, an exception only shows the interrupt or a closed resource.
                if (!process.isEnding()) {
                    process.reportCrash("crashed in run", e);
                    stop(ExitStatus.failure(e));
                }
            }
            return false;
        }

        @Override
        protected boolean blocksUntilItEnds() {
            return true;
        }

        synchronized void interrupt() {
            if (!interrupted && thread != null) {
                thread.interrupt();
            }
            interrupted = true;
        }
    }
}
