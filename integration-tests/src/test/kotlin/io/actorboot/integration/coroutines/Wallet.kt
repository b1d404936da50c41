package io.actorboot.integration.coroutines

import io.actorboot.ActorContract
import io.actorboot.CallRejectedException
import io.actorboot.Request
import io.actorboot.spring.ActorComponent
import io.actorboot.spring.Instances
import io.actorboot.spring.OnCall
import io.actorboot.spring.OnMessage
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.delay
import kotlinx.coroutines.withTimeoutOrNull

@ActorContract
interface Wallet {
    suspend fun deposit(cents: Long): Long

    suspend fun withdraw(amount: Money): Receipt

    suspend fun balance(wait: Boolean): Money

    suspend fun close()

    suspend fun echo(entry: Entry): Entry

    suspend fun givesUp(): Boolean
}

@JvmInline
value class Money(val cents: Long)

data class Receipt(
    val amount: Money,
    val notes: List<String>,
    val reference: String? = null,
    val kind: Kind = Kind.Cash,
)

sealed interface Kind {
    data object Cash : Kind

    data class Card(val number: String) : Kind
}

sealed class Entry(open val id: String)

data class Paid(override val id: String, val cents: Long) : Entry(id)

class NoFunds(val missing: Long) : Exception("$missing cents are missing")

data class Add(val cents: Long)

data class Scale(val factor: Long) : Request<Long>

@ActorComponent(name = "wallet", instances = Instances.PER_KEY)
class WalletActor : Wallet {
    private var balance = 0L

    override suspend fun deposit(cents: Long): Long {
        val before = balance
        delay(1)
        balance = before + cents
        return balance
    }

    @OnCall(rejectsWith = [NoFunds::class])
    override suspend fun withdraw(amount: Money): Receipt {
        delay(1_000)
        if (amount.cents > balance) throw NoFunds(amount.cents - balance)
        balance -= amount.cents
        return Receipt(amount, listOf("thanks"))
    }

    override suspend fun balance(wait: Boolean): Money {
        if (wait) delay(1)
        return Money(balance)
    }

    override suspend fun close() {
        if (balance > 0) throw CallRejectedException("the wallet is not empty")
    }

    override suspend fun echo(entry: Entry) = entry

    override suspend fun givesUp() = withTimeoutOrNull(2_000) { awaitCancellation() } == null

    @OnMessage
    suspend fun add(message: Add) {
        deposit(message.cents)
    }

    @OnCall
    suspend fun scale(request: Scale): Long = deposit(balance * (request.factor - 1))
}
