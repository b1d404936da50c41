package io.actorboot.docs;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ProcessSignal;

class Agent implements Actor {
    @Override
    public void onStart(ActorContext ctx) {
        ctx.signals().handle(ProcessSignal.TERM, own -> {
            own.log().info("Stopping with {} tokens left", own.budget().remaining());
            own.signals().applyDefault(ProcessSignal.TERM);
        });
    }

    @Override
    public Object onCall(ActorContext ctx, Object prompt) {
        ctx.budget().spend(prompt.toString().length());
        return "thought about " + prompt;
    }
}
