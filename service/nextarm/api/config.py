"""The service's settings. Each is read from the variable NEXTARM_<NAME>."""

from typing import Literal

from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from nextarm.errors import NextarmError
from nextarm.store.database import Database


class Config(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="NEXTARM_", env_ignore_empty=True)

    database_url: SecretStr = SecretStr("")
    redis_url: SecretStr | None = None
    admin_key: SecretStr | None = None
    demo: bool = False
    pool_size: int = Field(8, ge=1)
    database_timeout_seconds: float = Field(10.0, gt=0, le=3600)
    request_timeout_seconds: float = Field(30.0, gt=0, le=3600)
    # Longer than load balancers keep an idle connection, so that it is always they who close it.
    # Google Cloud's keep one for 600 seconds.
    keep_alive_seconds: int = Field(620, ge=1, le=86_400)
    prepared_statements: bool = True
    max_queue: int = Field(10_000, ge=1)
    rate_limit: int | None = Field(None, ge=1)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    def database(self, url: str, *, long_statements: bool = False) -> Database:
        return Database(
            url,
            pool_size=self.pool_size,
            timeout_seconds=self.database_timeout_seconds,
            prepared_statements=self.prepared_statements,
            long_statements=long_statements,
        )


def read_config() -> Config:
    try:
        return Config()
    except ValidationError as error:
        fault = error.errors(include_input=False)[0]
        raise NextarmError(f"NEXTARM_{str(fault['loc'][0]).upper()}: {fault['msg']}") from None
