package io.actorboot.net;

import io.actorboot.behaviour.CancelBehaviour;
import io.actorboot.testing.Distance;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RemoteCancelTest extends CancelBehaviour {

    @Override
    protected Distance distance() {
        return OverTcp.forBehaviour();
    }

    @Test
    void theLossOfTheCallersNodeIsTold() {
        Puppet target = target();
        var unused = target.ref.withTimeout(Duration.ofHours(1)).callAsync(defersAndListens());
        awaitHandler();

        node.closeNow();

        assertToldOnce(target);
    }

    @Test
    void cancellingFollowsACallThatWasForwardedOverTheNetwork() {
        Puppet last = puppet();
        Puppet.Question<Object> onward = ctx -> {
            if (ctx.self().equals(last.ref)) {
                return defersAndListens().answer(ctx);
            }
            return ctx.forward(from(ctx, last.ref));
        };
        CompletableFuture<Object> call =
                target().ref.withTimeout(Duration.ofHours(1)).callAsync(onward);
        awaitHandler();

        call.cancel(true);

        assertToldOnce(last);
    }
}
