/** Environment variables, handed down from the Action, the CLI or the library's entry. */
export type Environment = Readonly<Record<string, string | undefined>>;
