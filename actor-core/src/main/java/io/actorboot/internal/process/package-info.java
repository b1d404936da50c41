/**
 * The kernel: a process, and everything that can happen to it. Start with {@code LocalProcess}, which runs the turns.
 *
 * <ul>
 *   <li><b>A process:</b> {@code LocalProcess}, with its {@code Turn}, {@code LazyProcessState}, {@code ActorKind},
 *       {@code InheritedSettings} and {@code Environment}. {@code NodeRuntime} is what all processes of a node share.
 *   <li><b>Its life:</b> {@code Spawning} and {@code Startup} begin it. {@code Exits}, {@code Signals} and
 *       {@code StopRequest} end it, and {@code Termination} releases it. {@code ChildSupervision} serves supervisors.
 *   <li><b>A message:</b> a {@code Ref} finds the target, {@code MessageDelivery} queues the message, and
 *       {@code Dispatch} runs the handler. {@code HeldEffects} delays a message during a transaction,
 *       {@code Undeliverable} takes a refused message, and a {@code Receipt} tells the sender the result. Calls, timers
 *       and notices travel as a {@code SystemMessage}.
 *   <li><b>A call:</b> {@code Calls}, {@code PendingCall}, {@code Wait} and {@code Deadlocks}.
 *   <li><b>Names, links and monitors:</b> {@code Naming}, {@code Watching} and {@code ProcessWatch}.
 *   <li><b>Diagnostics:</b> {@code Mdc}, {@code ContextPropagation} and {@code ProcessMetrics}.
 *   <li><b>Extension points:</b> the kernel names no feature. Features plug in through {@code RuntimeExtensions},
 *       {@code Router}, {@code ChildSlot}, {@code AuxiliaryActor}, {@code WatchTarget}, {@code TestHooks}, subclasses
 *       of {@code Ref}, and the attachments of a process.
 * </ul>
 */
@NullMarked
package io.actorboot.internal.process;

import org.jspecify.annotations.NullMarked;
