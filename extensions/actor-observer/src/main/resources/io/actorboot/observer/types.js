// What the endpoint "actors" answers. What has no value is left out. This file is only for the type checker.

/**
 * @typedef {object} Process
 * @property {string} pid
 * @property {string} [name]
 * @property {string} [key]
 * @property {string} component
 * @property {string} actorClass
 * @property {string} state
 * @property {string} [application]
 * @property {number} mailbox
 * @property {number} messages
 * @property {number} [sent] a node of an earlier release leaves it out
 * @property {number} [elapsedMillis]
 * @property {number} runningMillis
 * @property {number} callbackMillis
 * @property {number} restarts
 * @property {boolean} stalled
 * @property {boolean} meta
 * @property {boolean} supervises
 */

/**
 * @typedef {object} Details
 * @property {string} [parent]
 * @property {Record<string, number>} queues
 * @property {number} elapsedMillis
 * @property {Failure} [lastFailure]
 * @property {string} [logLevel]
 * @property {string[]} links
 * @property {string[]} monitors
 * @property {string[]} aliases
 * @property {string[]} metaProcesses
 * @property {string[]} topics
 * @property {string[]} subscriptions
 * @property {{mailboxCapacity: number, fallback?: string, sendPriority: string, trapsExits: boolean}} delivery
 * @property {string[]} args
 * @property {Record<string, string>} env
 * @property {Record<string, string>} [inspection]
 * @property {string} [currentMessage]
 * @property {string} [waitingFor]
 * @property {string[]} stack
 */

/**
 * @typedef {object} NodeReport
 * @property {string} node
 * @property {string} time
 * @property {number} uptimeMillis
 * @property {Record<string, string>} versions
 * @property {Record<string, number>} counts
 * @property {{used: number, max: number}} memory
 * @property {Record<string, string>} troubles
 * @property {{stalled: Process[], deepest: Process[]}} hotspots
 */

/**
 * @typedef {object} Component
 * @property {string} name
 * @property {number} processes
 * @property {number} messages
 * @property {number} mailbox
 * @property {number} restarts
 * @property {number} failures
 * @property {{time: string, process: string, failure: Failure}} [lastFailure]
 */

/**
 * @typedef {object} LogLine
 * @property {number} number
 * @property {string} time
 * @property {string} level
 * @property {string} [pid]
 * @property {string} [name]
 * @property {string} [key]
 * @property {string} text
 * @property {string[]} stack
 */

/**
 * @typedef {object} Job
 * @property {string} name
 * @property {string} schedule
 * @property {string} zone
 * @property {boolean} enabled
 * @property {number} running
 * @property {string} [nextRun]
 * @property {string} [lastRun]
 * @property {Failure} [lastFailure]
 */

/**
 * @typedef {object} Peer
 * @property {string} name
 * @property {string} stack
 * @property {string} address
 * @property {boolean} dialled
 * @property {boolean} tls
 * @property {number} links
 * @property {number} uptimeMillis
 * @property {string[]} theirFlags
 * @property {string[]} ourFlags
 * @property {number} messagesIn
 * @property {number} messagesOut
 * @property {number} bytesIn
 * @property {number} bytesOut
 * @property {number} queuedBytes
 */

/**
 * @typedef {object} Network
 * @property {string} mode
 * @property {{name: string, nodes: string[], error?: string}} [registrar]
 * @property {{host: string, port: number, tls: boolean}[]} acceptors
 * @property {{match: string, weight: number, host?: string, port?: number, relay?: string}[]} routes
 * @property {Peer[]} peers
 */

/** @typedef {{kind: string, reason: string, stack: string[]}} Failure */
/** @typedef {{total: number, processes: Process[]}} Listing */
/** @typedef {{level?: string, sinks: string[], lines: LogLine[]}} Logs */
/** @typedef {{process: Process, children: Branch[], more: number}} Branch */
/** @typedef {{name: string, version: string, state: string, mode: string, lastExit?: Failure}} Application */
/** @typedef {{name: string, owner: Process, subscribers: number, published: number, buffered: number}} Topic */
/** @typedef {{time: string, reason: string, type: string, sender?: string, target: string}} DeadLetter */
/** @typedef {{actors?: string, writable: boolean, csrf?: {header: string, value: string}}} Session */

/** @typedef {Node | string | null | false | undefined} Child */
/** @typedef {(params: URLSearchParams, node: NodeReport) => Promise<Child[]>} View */

export {};
