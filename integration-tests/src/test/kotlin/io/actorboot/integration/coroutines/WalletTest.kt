package io.actorboot.integration.coroutines

import io.actorboot.CallRejectedException
import io.actorboot.spring.KeyedActors
import io.actorboot.test.ActorTest
import io.actorboot.test.SimulatedNode
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.future.future
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.springframework.beans.factory.annotation.Autowired
import org.springframework.boot.SpringBootConfiguration
import org.springframework.context.annotation.Import
import java.time.Duration
import java.time.Instant

/** Kotlin's types cross the network, and a delay passes in virtual time. */
@ActorTest(remote = true)
class WalletTest(@Autowired val node: SimulatedNode, @Autowired val wallets: KeyedActors<Wallet>) {
    private fun <T> await(call: suspend () -> T): T {
        val result = CoroutineScope(Dispatchers.Unconfined).future { call() }
        node.runUntil(result::isDone, Duration.ofMinutes(1))
        return result.join()
    }

    @Test
    fun dataClassesValueClassesAndRejectionsCross() {
        val wallet = wallets.get("ada")
        await { wallet.deposit(10) }
        val start = Instant.now(node.clock())

        val receipt = await { wallet.withdraw(Money(3)) }

        assertThat(Duration.between(start, Instant.now(node.clock()))).isEqualTo(Duration.ofSeconds(1))
        assertThat(receipt).isEqualTo(Receipt(Money(3), listOf("thanks")))
        assertThat(receipt.kind).isSameAs(Kind.Cash)
        assertThat(await { listOf(wallet.balance(true), wallet.balance(false)) }).containsExactly(Money(7), Money(7))
        assertThat(
            (
                await {
                    runCatching { wallet.withdraw(Money(9)) }.exceptionOrNull()
                } as NoFunds
                ).missing,
        ).isEqualTo(2)
        assertThat(
            await {
                runCatching { wallet.close() }.exceptionOrNull()
            },
        ).isInstanceOf(CallRejectedException::class.java)
        assertThat(await { wallets.get("empty").close() }).isEqualTo(Unit)
        assertThat(wallets.ref("ada").call(Scale(2))).isEqualTo(14)
    }

    @Test
    fun depositsAddUp() = runBlocking<Unit> {
        val wallet = wallets.get("ada")

        val balances = List(3) { async { wallet.deposit(10) } }.awaitAll()

        assertThat(balances).containsExactly(10, 20, 30)
    }

    @Test
    fun aSubclassThatOverridesAPropertyCrosses() {
        assertThat(await { wallets.get("ada").echo(Paid("7", 5)) }).isEqualTo(Paid("7", 5))
    }

    @Test
    fun aTimeOutFollowsTheVirtualClock() {
        val start = Instant.now(node.clock())

        assertThat(await { wallets.get("ada").givesUp() }).isTrue()

        assertThat(Duration.between(start, Instant.now(node.clock()))).isEqualTo(Duration.ofSeconds(2))
    }

    @SpringBootConfiguration
    @Import(WalletActor::class)
    class App
}
