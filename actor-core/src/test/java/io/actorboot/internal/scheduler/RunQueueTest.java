package io.actorboot.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RunQueueTest {

    private final RunQueue queue = new RunQueue(4);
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

        int turns = 0;
        for (int others = 0; others < 10_000; ) {
            if (queue.poll() == withPriority) {
                turns++;
                queue.offer(withPriority);
            } else {
                others++;
            }
        }

        assertThat(turns).isBetween(60_000, 80_000);
        assertThat(queue.isEmpty()).isFalse();
        assertThat(queue.stream()).containsExactly(withPriority);
        assertThat(queue.poll()).isSameAs(withPriority);
        assertThat(queue.isEmpty()).isTrue();
    }
}
