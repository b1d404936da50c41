package io.actorboot.test.crossed;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.Down;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.SendGate;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Performs one operation, and records what it is told. It is its own gate, as a transactional component has one. */
final class Sender implements HostedActor, SendGate {

    final Operation operation;

    /** Each result, reply, class of an exception and kind of a notice. */
    final List<Object> told = new ArrayList<>();

    private final Scene scene;
    private final ActorRef self;
    private final List<Effect> uncommitted = new ArrayList<>();
    private boolean inTransaction;

    Sender(Scene scene, Operation operation) {
        this.scene = scene;
        this.operation = operation;
        this.self = scene.a.spawn(() -> this);
    }

    /** Brings the sender into its handler, where it waits for the scene's start. */
    void getReady() {
        if (operation == Operation.FORWARD_OF_CALL) {
            record(self.callAsync(operation.name(), String.class));
        } else {
            self.send(operation.name());
        }
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        if (message instanceof Down down) {
            told.add(down.status().kind());
            return;
        }
        scene.awaitStart();
        inTransaction = operation == Operation.SEND_AFTER_COMMIT;
        try {
            record(operation.perform(ctx, scene.ref));
        } catch (ActorException e) {
            told.add(e.getClass());
        }
        if (inTransaction) {
            commit();
        }
    }

    private void commit() {
        scene.letOthersRun();
        assertThat(scene.handledOn(operation)).as("handled before the commit").isEmpty();
        assertThat(uncommitted).hasSize(1);
        inTransaction = false;
        uncommitted.getFirst().commit().accept(uncommitted.getFirst().message());
    }

    private void record(Object result) {
        if (result instanceof CompletableFuture<?> future) {
            future.whenComplete((value, failure) -> told.add(failure == null ? value : classOf(failure)));
        } else if (result != Operation.NOTHING) {
            told.add(result);
        }
    }

    private static Class<?> classOf(Throwable failure) {
        return (failure instanceof CompletionException ? failure.getCause() : failure).getClass();
    }

    @Override
    public Object onCall(ActorContext ctx, Object request) {
        onMessage(ctx, request);
        return "the call was not forwarded";
    }

    @Override
    public Object onContract(ActorContext ctx, ContractCall call) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String component() {
        return operation.name();
    }

    @Override
    public Class<?> actorClass() {
        return Sender.class;
    }

    @Override
    public SendGate gate() {
        return this;
    }

    @Override
    public boolean isHolding(Kind kind) {
        return inTransaction;
    }

    @Override
    public void hold(Effect effect) {
        uncommitted.add(effect);
    }
}
