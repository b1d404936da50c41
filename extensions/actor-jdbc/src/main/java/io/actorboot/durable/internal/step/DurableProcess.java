package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.Address;
import io.actorboot.durable.NotStoredException;
import io.actorboot.durable.internal.relay.StoredDelivery;
import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.DatabaseUnavailableException;
import io.actorboot.durable.internal.store.NamedId;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.durable.internal.store.Write;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.StoredMessage;
import io.actorboot.spring.internal.component.ComponentInvocation;
import io.actorboot.spring.internal.component.InterceptorChain;
import io.actorboot.spring.internal.component.RejectionInterceptor;
import io.actorboot.spring.internal.transaction.FailedCommits;
import io.actorboot.spring.internal.transaction.TransactionGate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.transaction.UnexpectedRollbackException;

/**
 * Runs the callbacks of one durable process as steps. It is the first interceptor of the process, and also its gate.
 *
 * <p>While a callback runs, its sends, events and stored messages collect in a {@link DurableStep}. When it returns,
 * the fields are written as JSON and compared with those after the last step. A step that has changed nothing, and has
 * no uncommitted step before it, is released at once. Any other step goes to the {@link StepQueue}, and the process
 * goes on with its next message. A {@code @Transactional} step instead waits for the queue, and commits in its own
 * transaction.
 */
final class DurableProcess implements InterceptorChain, SendGate {

    private static final Outcome KILLED =
            new Outcome(Outcome.Kind.REFUSED, new ActorException("its process was killed"));

    private final DurableComponent component;
    private final InterceptorChain next;
    private volatile @Nullable StepQueue queue;
    private @Nullable TrackedState state;
    private @Nullable PendingStart pendingStart;

    /** The step of the running callback. */
    private @Nullable DurableStep step;

    /** The stored message that the next callback handles. */
    private @Nullable StoredDelivery arriving;

    DurableProcess(DurableComponent component, InterceptorChain next) {
        this.component = component;
        this.next = next;
    }

    /** Returns the durable process whose callback runs on this thread, or null if there is none. */
    static @Nullable DurableProcess current() {
        return of(ProcessSpi.current());
    }

    static @Nullable DurableProcess of(@Nullable ProcessSpi process) {
        return process != null
                        && process.actor() instanceof HostedActor hosted
                        && hosted.gate() instanceof DurableProcess durable
                ? durable
                : null;
    }

    private StepQueue queue() {
        return requireNonNull(queue);
    }

    private TrackedState state() {
        return requireNonNull(state);
    }

    @Override
    public @Nullable Object proceed(ComponentInvocation invocation) throws Exception {
        if (pendingStart != null) {
            return beforeStart(invocation, pendingStart);
        }
        switch (invocation.kind()) {
            case START -> start(invocation);
            case STOP -> stop(invocation);
            case INSPECT -> {
                return next.proceed(invocation);
            }
            default -> {
                return runStep(invocation);
            }
        }
        return null;
    }

    private void start(ComponentInvocation invocation) throws Exception {
        ProcessSpi process = ProcessSpi.of(invocation.context());
        ActorId actor = Addresses.of(process, component.name, component.isKeyed);
        Object bean = invocation.bean();
        for (Object inner = bean; inner != null; inner = AopProxyUtils.getSingletonTarget(inner)) {
            bean = inner;
        }
        state = new TrackedState(component, bean);
        StateLoader.Claimed row;
        try {
            row = new StateLoader(component, actor, process).load(bean);
        } catch (RuntimeException e) {
            if (!(process.lastingAddress() instanceof Address.Name)
                    || !component.services.client().store.isOutage(e)) {
                throw e;
            }
            pendingStart = new PendingStart(invocation, e);
            pendingStart.retryLater();
            return;
        }
        if (row != null) {
            state.loaded(row);
        }
        StepQueue steps = new StepQueue(component, actor, row == null ? null : row.lock(), process.stopper());
        queue = steps;
        process.onRelease(this, steps::abandon);
        runStep(invocation);
        steps.awaitIdle();
        ActorException failure = steps.failure();
        if (failure != null) {
            throw failure;
        }
    }

    private @Nullable Object beforeStart(ComponentInvocation invocation, PendingStart pending) throws Exception {
        if (invocation.kind() == ComponentInvocation.Kind.INSPECT) {
            return Map.of("waitingFor", "the database");
        }
        if (invocation.message() == pending) {
            pendingStart = null;
            start(pending.start());
        } else if (invocation.kind() != ComponentInvocation.Kind.STOP) {
            pending.refuse(invocation, arriving);
            arriving = null;
        }
        return null;
    }

    /** The process ends only after its steps, so the next process loads what they have stored. */
    private void stop(ComponentInvocation invocation) throws Exception {
        ProcessSpi process = ProcessSpi.of(invocation.context());
        try {
            if (component.hasStopCallback && queue != null) {
                runStep(invocation);
            }
        } finally {
            if (!process.wasKilled() && queue != null) {
                queue().awaitIdle();
            }
        }
    }

    /** Runs the handler of a stored message, so that its step also removes the message. */
    void handleStored(StoredDelivery delivery, StoredMessage.Handler handler) throws Exception {
        arriving = delivery;
        try {
            handler.run();
            if (arriving != null) {
                delivery.unhandled();
            }
        } finally {
            arriving = null;
        }
    }

    private @Nullable Object runStep(ComponentInvocation invocation) throws Exception {
        DurableComponent.Traits traits = component.traitsOf(invocation);
        DurableStep running = new DurableStep();
        running.delivery = arriving;
        arriving = null;
        if (running.delivery != null) {
            running.delivery.row.completion(component.services.now()).forEach(running::add);
        }
        step = running;
        try {
            return traits.transaction() == null
                    ? runInGroup(invocation, traits, running)
                    : runTransactional(invocation, traits, running);
        } catch (Exception | Error e) {
            queue().endAlone();
            if (step != null) {
                step = null;
                undo(running);
            }
            throw e;
        }
    }

    private @Nullable Object runInGroup(
            ComponentInvocation invocation, DurableComponent.Traits traits, DurableStep running) throws Exception {
        Object reply;
        try {
            reply = invoke(invocation, traits, running);
        } catch (StepFailure e) {
            return fail(invocation, running, e.outcome);
        }
        ProcessSpi.Handling handling = ProcessSpi.of(invocation.context()).handling();
        if (handling.rejection() != null || (handling.isUnhandled() && running.delivery != null)) {
            refuse(running, handling.rejection());
        }
        return end(invocation, running, handling, reply);
    }

    private @Nullable Object runTransactional(
            ComponentInvocation invocation, DurableComponent.Traits traits, DurableStep running) throws Exception {
        HandlerTransactions.Definition definition = requireNonNull(traits.transaction());
        boolean isKilled = ProcessSpi.of(invocation.context()).wasKilled();
        if (!isKilled) {
            queue().awaitIdle();
        }
        if (isKilled || queue().failure() != null) {
            return fail(invocation, running, Outcome.CONFLICT);
        }
        if (definition.manager() == null) {
            return runInGroup(invocation, traits, running);
        }
        StepTransaction transaction = new StepTransaction(component.services.client(), definition);
        Object reply;
        ProcessSpi.Handling handling;
        boolean commits;
        try {
            reply = transaction.run(() -> invoke(invocation, traits, running));
            handling = ProcessSpi.of(invocation.context()).handling();
            commits = transaction.end(
                    handling.rejection() == null && !handling.isUnhandled(), () -> sealAlone(invocation, running));
        } catch (StepFailure e) {
            FailedCommits.report(e.outcome.cause());
            if (!isRejectedInCommit(invocation, e.outcome)) {
                return fail(invocation, running, e.outcome);
            }
            queue().endAlone();
            reply = null;
            handling = ProcessSpi.of(invocation.context()).handling();
            commits = false;
        }
        if (!commits) {
            if (!handling.isUnhandled() && handling.rejection() == null) {
                handling = rejectAsRolledBack(invocation);
            }
            refuse(running, handling.rejection());
            return end(invocation, running, handling, reply);
        }
        queue().committedAlone();
        state().advance(running);
        running.stores = false;
        running.state = null;
        running.changes = List.of();
        return release(invocation, running, handling, reply);
    }

    /** JPA writes at the commit, so a handler's rejection may come only then. The fields are put back, as for any. */
    private boolean isRejectedInCommit(ComponentInvocation invocation, Outcome outcome) {
        return outcome.kind() == Outcome.Kind.REFUSED
                && outcome.cause() instanceof Exception cause
                && RejectionInterceptor.tryReject(component.actorClass, invocation, cause);
    }

    private Write sealAlone(ComponentInvocation invocation, DurableStep running) {
        ProcessSpi process = ProcessSpi.of(invocation.context());
        if (process.wasKilled()) {
            throw new StepFailure(KILLED);
        }
        state().seal(running, queue().actor);
        running.stores = true;
        running.onLoss = process.handling().onLoss();
        return queue().writeAlone(running);
    }

    /** The handler has returned normally, but its reply would say that something has happened which has not. */
    private static ProcessSpi.Handling rejectAsRolledBack(ComponentInvocation invocation) {
        RuntimeException rolledBack = new UnexpectedRollbackException(
                "The step was not stored, because its transaction has been marked for rollback.");
        if (invocation.kind() == ComponentInvocation.Kind.START || invocation.kind() == ComponentInvocation.Kind.STOP) {
            throw rolledBack;
        }
        ProcessSpi process = ProcessSpi.of(invocation.context());
        process.reject(rolledBack);
        return process.handling();
    }

    private @Nullable Object invoke(ComponentInvocation invocation, DurableComponent.Traits traits, DurableStep running)
            throws Exception {
        IdempotentHandler idempotent = traits.idempotency();
        String key = idempotent == null ? null : idempotent.keyOf(requireNonNull(invocation.message()));
        try {
            if (idempotent == null || key == null) {
                return next.proceed(invocation);
            }
            return new IdempotentCall(
                            component.services,
                            idempotent,
                            new NamedId(queue().actor, key),
                            requireNonNull(invocation.message()))
                    .run(invocation, next, running, queue());
        } catch (NotStoredException e) {
            // A read of this module has failed, or an earlier step has. The handler is not at fault.
            if (queue().failure() != null) {
                throw new StepFailure(Outcome.CONFLICT);
            }
            throw e;
        } catch (StoreClient.ReadFailure e) {
            throw new StepFailure(e.outcome());
        }
    }

    private void undo(DurableStep running) {
        running.undo();
        state().undo();
    }

    /** Leaves only the step's rejection. A stored message is parked, or is put off if there is no rejection. */
    private void refuse(DurableStep running, @Nullable Exception rejection) {
        undo(running);
        StoredDelivery delivery = running.delivery;
        if (delivery != null && rejection == null) {
            delivery.unhandled();
            running.delivery = null;
        } else if (delivery != null) {
            component
                    .services
                    .retries()
                    .park(delivery.row, delivery.row.attempts() + 1, String.valueOf(rejection))
                    .forEach(running::add);
        }
    }

    private @Nullable Object end(
            ComponentInvocation invocation, DurableStep running, ProcessSpi.Handling handling, @Nullable Object reply) {
        state().seal(running, queue().actor);
        if (ProcessSpi.of(invocation.context()).wasKilled() && (running.stores || queue().isBusy())) {
            return fail(invocation, running, KILLED);
        }
        state().advance(running);
        return release(invocation, running, handling, reply);
    }

    private @Nullable Object release(
            ComponentInvocation invocation,
            DurableStep running,
            ProcessSpi.Handling handling,
            @Nullable Object returned) {
        step = null;
        Object value = handling.returnsReply() ? valueIfDone(returned) : null;
        Object reply = value instanceof CompletionStage ? null : running.snapshot(value);
        boolean isFree = !running.stores && !queue().isBusy() && queue().failure() == null;
        if (value instanceof CompletionStage<?> stage) {
            ActorContext ctx = invocation.context();
            var unused = stage.whenComplete(
                    new LateReply(ctx.deferReply(), ctx.self(), running.whenReleased(), handling.onLoss())::complete);
        } else if (handling.returnsReply() && !isFree) {
            running.holdReply(invocation.context().deferReply(), reply);
        }
        if (isFree) {
            running.release();
            return reply;
        }
        running.onLoss = handling.onLoss();
        // The runtime fails an unhandled call as soon as the callback returns.
        running.blocksProcess = (running.blocksProcess || handling.isUnhandled())
                && !ProcessSpi.of(invocation.context()).wasKilled();
        queue().add(running);
        return null;
    }

    private static @Nullable Object valueIfDone(@Nullable Object reply) {
        return reply instanceof CompletableFuture<?> future && future.state() == Future.State.SUCCESS
                ? future.resultNow()
                : reply;
    }

    /** Ends the process without a crash, and tells the caller that the step has not been stored. */
    private @Nullable Object fail(ComponentInvocation invocation, DurableStep running, Outcome outcome) {
        step = null;
        undo(running);
        ProcessSpi process = ProcessSpi.of(invocation.context());
        process.requireReturnedReply(null);
        ProcessSpi.Handling handling = process.handling();
        if (handling.returnsReply() && !process.wasKilled()) {
            invocation.context().deferReply();
        }
        running.onLoss = handling.onLoss();
        queue().failAlone(outcome, running);
        return null;
    }

    // What the module's beans do in a step.

    /** Returns the running step. Throws if the running callback is no step. */
    DurableStep step() {
        if (step == null) {
            throw new IllegalStateException(
                    "A durable actor can store something only in @OnStart, in a handler or in @OnStop,"
                            + " and not while it is constructed or inspected.");
        }
        return step;
    }

    ActorId actor() {
        step();
        return queue().actor;
    }

    void deleteState() {
        step().add(new Change.CancelAllReminders(actor()));
        step().deletesState = true;
        state().reset();
    }

    /** Returns the last change that matches among the running step and the steps that may not be stored yet. */
    @Nullable
    Change lastChange(Predicate<Change> wanted) {
        if (pendingStart != null) {
            throw new StoreClient.ReadFailure(
                    new DatabaseUnavailableException("The database is not available.", pendingStart.cause()));
        }
        Change last = step == null
                ? null
                : step.changes.reversed().stream().filter(wanted).findFirst().orElse(null);
        return last != null ? last : queue().findLast(wanted);
    }

    // The gate.

    @Override
    public boolean isHolding(SendGate.Kind kind) {
        return step != null;
    }

    /** A transaction of the handler's own may still roll the effect back, so it sees the effect first. */
    @Override
    public void hold(SendGate.Effect effect) {
        DurableStep running = step();
        running.blocksProcess |= effect.kind() == SendGate.Kind.FORWARD;
        SendGate.Effect held = new SendGate.Effect(
                effect.kind(), effect.target(), running.snapshot(effect.message()), effect.commit(), effect.rollback());
        if (TransactionGate.INSTANCE.isHolding(effect.kind())) {
            TransactionGate.INSTANCE.hold(new SendGate.Effect(
                    held.kind(), held.target(), held.message(), any -> running.hold(held), held.rollback()));
        } else {
            running.hold(held);
        }
    }

    @Override
    public @Nullable String openTransaction() {
        return TransactionGate.INSTANCE.openTransaction();
    }

    @Override
    public void beforeCall() {
        if (step != null) {
            queue().awaitCommitted();
        }
    }

    @Override
    public boolean hasUnfinishedWork() {
        StepQueue steps = queue;
        return steps != null && steps.isBusy();
    }
}
