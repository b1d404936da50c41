package io.actorboot.test;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.Event;
import io.actorboot.OneWay;
import io.actorboot.Request;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Runs the scripts that it is sent or called with, and keeps whatever else it gets. */
final class Scripted implements Actor {
    final List<Object> got = new CopyOnWriteArrayList<>();

    static Script run(Step step) {
        return new Script(ctx -> {
            step.run(ctx);
            return "done";
        });
    }

    static Script get(Code code) {
        return new Script(code);
    }

    static Script crash() {
        return run(ctx -> {
            throw new IllegalStateException("boom");
        });
    }

    /** An actor that does this as it starts. */
    static Actor starting(Step step) {
        return new Actor() {
            @Override
            public void onStart(ActorContext ctx) throws Exception {
                step.run(ctx);
            }
        };
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) throws Exception {
        onCall(ctx, message);
    }

    @Override
    public Object onCall(ActorContext ctx, Object request) throws Exception {
        return request instanceof Script script ? script.code().run(ctx) : got.add(request);
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) {
        got.add(event.payload());
    }

    @Override
    public Map<String, String> onInspect(ActorContext ctx) {
        return Map.of("got", got.toString());
    }

    record Script(Code code) implements Request<Object> {
        @Override
        public String toString() {
            return "script";
        }
    }

    interface Step {
        void run(ActorContext ctx) throws Exception;
    }

    interface Code {
        Object run(ActorContext ctx) throws Exception;
    }

    record Charge(long cents) implements Request<String> {}

    @ActorContract
    interface Ledger {
        long book(String account, long cents);

        @OneWay
        void note(String text);
    }
}
