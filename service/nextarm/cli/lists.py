"""Flags that take several values, as in `--policy bts gittins`."""

from typing import Any

from typer.core import TyperCommand


class ListCommand(TyperCommand):
    """A command whose repeatable flags also take the bare words that follow them.

    That holds when its file comes first. Otherwise a bare word may be the file.
    """

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if args and not args[0].startswith("-"):
            lists = {name for each in self.params if each.multiple for name in each.opts}
            spelled_out, flag = args[:1], ""
            for word in args[1:]:
                if word.startswith("--"):
                    flag = word.partition("=")[0]
                elif flag in lists and spelled_out[-1] != flag:
                    spelled_out.append(flag)
                spelled_out.append(word)
            args = spelled_out
        return super().parse_args(ctx, args)
