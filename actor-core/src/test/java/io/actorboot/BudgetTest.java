package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BudgetTest extends TestNode {

    @Test
    void pastItsStepsAProcessEndsWithCodeOne() {
        Puppet puppet = puppet(SpawnOptions.defaults().withMaxSteps(3));

        Stream.of(1, 2).forEach(puppet.ref::send);
        assertThat(puppet.ref.call(3, Integer.class)).isEqualTo(3);
        assertThat(inspected(puppet.ref)).isEmpty();
        assertThatThrownBy(() -> puppet.ref.call(4, Integer.class))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("max steps exceeded");

        assertThat(exitOf(puppet.ref).code()).isOne();
        assertThat(exitOf(puppet.ref).reason()).isEqualTo("max steps exceeded");
        assertThat(puppet.received).containsExactly(1, 2);
    }

    @Test
    void aProcessThatHasUsedExactlyItsStepsStillStopsNormally() {
        Puppet puppet = puppet(SpawnOptions.defaults().withMaxSteps(1));
        puppet.seen();

        node.close();

        assertThat(puppet.stops).containsExactly(ExitStatus.SHUTDOWN);
    }

    @Test
    void theMessagePastTheLimitGoesToTheNextProcess() {
        ChildSpec limited = ChildSpec.of("agent", Puppet::new)
                .withOptions(SpawnOptions.defaults().withMaxSteps(2));
        node.spawn(SupervisorSpec.oneForOne().withChild(limited));

        List<ActorRef> pids = Stream.generate(
                        () -> node.ref("agent").call((Puppet.Question<ActorRef>) ActorContext::self))
                .limit(5)
                .toList();

        assertThat(pids.stream().distinct()).containsExactly(pids.get(0), pids.get(2), pids.get(4));
        assertThat(deadLetters).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void overspendingEndsTheProcessWithCodeTwoEvenIfItCatchesTheException(boolean caught) {
        Puppet puppet = puppet(SpawnOptions.defaults().withBudget(100));
        puppet.run(ctx -> ctx.budget().spend(60));
        puppet.run(ctx -> ctx.budget().spend(40));
        assertThat(puppet.<Long>ask(ctx -> ctx.budget().remaining())).isZero();

        if (caught) {
            assertThat(puppet.thrownBy(ctx -> ctx.budget().spend(1)))
                    .hasMessageContaining("1 wanted, and 0 of 100 left");
        } else {
            assertThatThrownBy(() -> puppet.run(ctx -> ctx.budget().spend(1))).hasMessageContaining("BUDGET_EXCEEDED");
        }

        assertThat(exitOf(puppet.ref).code()).isEqualTo(2);
        assertThat(puppet.stops).extracting(ExitStatus::kind).containsExactly(ExitStatus.Kind.BUDGET_EXCEEDED);
    }

    @Test
    void limitsAndAmountsMustMakeSense() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SpawnOptions.defaults().withBudget(0));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SpawnOptions.defaults().withMaxSteps(-1));
        assertThat(puppet().thrownBy(ctx -> ctx.budget().spend(-1))).isInstanceOf(IllegalArgumentException.class);
        assertThat(puppet().thrownBy(ctx -> ctx.budget().spend(Long.MAX_VALUE))).isNull();
    }
}
