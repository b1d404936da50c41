package io.actorboot.test.crossed;

import io.actorboot.Actor;
import io.actorboot.ActorContext;

/** The actor behind every target. It tells its scene of each message, and waits or crashes when it is asked to. */
record Recipient(Scene scene) implements Actor {

    static final String REPLY = "reply";

    // The scene's own messages, which bring the recipient into a condition.
    static final String IGNORE = "scene: ignore";
    static final String WAIT = "scene: wait";
    static final String WAIT_AND_CRASH = "scene: wait and crash";
    static final String CRASH = "scene: crash";

    static boolean isOfScene(Object message) {
        return message instanceof String text && text.startsWith("scene: ");
    }

    @Override
    public void onStart(ActorContext ctx) {
        if (scene.startsWait) {
            scene.awaitEndOfCondition();
        }
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        scene.handled(message, ctx.node());
        if (message.equals(WAIT) || message.equals(WAIT_AND_CRASH)) {
            scene.awaitEndOfCondition();
        }
        if (isOfScene(message) ? message.equals(CRASH) || message.equals(WAIT_AND_CRASH) : scene.handlersCrash) {
            throw new PlannedCrash();
        }
    }

    @Override
    public Object onCall(ActorContext ctx, Object request) {
        onMessage(ctx, request);
        return REPLY;
    }

    static final class PlannedCrash extends RuntimeException {
        PlannedCrash() {
            super("planned", null, false, false);
        }
    }
}
