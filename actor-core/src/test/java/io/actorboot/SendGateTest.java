package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.spi.ContractCall;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.SendGate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SendGateTest extends TestNode {

    private final List<SendGate.Effect> held = new ArrayList<>();
    private boolean holding;

    private final class Gated extends Puppet implements HostedActor, SendGate {
        @Override
        public String component() {
            return "gated";
        }

        @Override
        public Class<?> actorClass() {
            return Gated.class;
        }

        @Override
        public Object onContract(ActorContext ctx, ContractCall call) {
            throw new AssertionError("no contract is called");
        }

        @Override
        public SendGate gate() {
            return this;
        }

        @Override
        public boolean isHolding(Kind kind) {
            return holding;
        }

        @Override
        public void hold(Effect effect) {
            held.add(effect);
        }
    }

    private Puppet gated() {
        Puppet gated = new Gated();
        gated.ref = node.spawn(() -> gated);
        return gated;
    }

    @Test
    void theGateIsGivenEachEffectWithItsTargetAndItsMessageInOrder() {
        Puppet gated = gated();
        Puppet receiver = puppet();
        Puppet caller = puppet();
        TopicPublisher news = gated.ask(ctx -> ctx.registerTopic("news", TopicOptions.defaults()));
        Puppet.Question<String> question = ctx -> {
            holding = true;
            receiver.ref.send("sent");
            news.publish("published");
            ctx.deferReply().send("replied");
            news.close();
            holding = false;
            return null;
        };

        var reply = caller.askAsync(ctx -> gated.ref.call(question));
        eventually(() -> assertThat(gated.<Integer>ask(ctx -> held.size())).isEqualTo(4));

        assertThat(held)
                .extracting(SendGate.Effect::kind, SendGate.Effect::target, SendGate.Effect::message)
                .containsExactly(
                        tuple(SendGate.Kind.SEND, receiver.ref, "sent"),
                        tuple(SendGate.Kind.PUBLISH, news.topic(), "published"),
                        tuple(SendGate.Kind.REPLY, caller.ref, "replied"),
                        tuple(SendGate.Kind.CLOSE_TOPIC, news.topic(), null));
        assertThat(receiver.seen()).isEmpty();
        assertThat(reply).isNotDone();

        gated.run(ctx -> held.forEach(effect -> effect.commit().accept(effect.message())));

        assertThat(receiver.seen()).containsExactly("sent");
        assertThat(within(reply)).isEqualTo("replied");
        assertThat(node.stats().topics()).isZero();
    }

    @Test
    void aForwardThatIsRolledBackLeavesTheAnswerToTheHandler() {
        Puppet gated = gated();
        Puppet next = puppet();
        Puppet.Question<String> question = ctx -> {
            holding = true;
            ctx.forward(next.ref);
            holding = false;
            held.getFirst().rollback().run();
            return "answered here";
        };

        assertThat(gated.ask(question)).isEqualTo("answered here");

        assertThat(held)
                .extracting(SendGate.Effect::kind, SendGate.Effect::target, SendGate.Effect::message)
                .containsExactly(tuple(SendGate.Kind.FORWARD, next.ref, question));
    }
}
