package io.actorboot.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RunQueueTest {

    private int tick;
    private final RunQueue queue = new RunQueue(4, () -> tick);
    private final Task withPriority = new Task() {
        @Override
        protected boolean run(Runner runner) {
            return true;
        }

        @Override
        protected boolean hasPriority() {
            return true;
        }
    };

    @Test
    void aTaskWithPriorityThatIsAlwaysReadyGoesFirstButStarvesNoOtherTask() {
        for (int n = 0; n < 10_000; n++) {
            queue.offer(SchedulerTest.newTask(runner -> {}));
        }
        queue.offer(withPriority);

        int others = 0;
        while (others < 10_000) {
            if (queue.poll() == withPriority) {
                tick++; // its turn lasts a whole slice
                queue.offer(withPriority);
            } else {
                others++;
            }
        }

        assertThat(tick).isEqualTo(7);
        assertThat(queue.isEmpty()).isFalse();
        assertThat(queue.stream()).containsExactly(withPriority);
        assertThat(queue.poll()).isSameAs(withPriority);
        assertThat(queue.isEmpty()).isTrue();
    }
}
