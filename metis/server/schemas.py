"""The parameters of each request. They are checked by these models, and documented from them."""

from typing import Annotated, Any

from pydantic import BaseModel, Field, InstanceOf, WithJsonSchema

from metis.server.limits import MAX_ALTERNATIVES
from metis.server.parameters import Upload

File = Annotated[InstanceOf[Upload], WithJsonSchema({"type": "string", "format": "binary"})]


class Keyed(BaseModel):
    api_key: str = Field("", description="Needed if the server was started with a key.")


class Languages(Keyed):
    source: str = Field(description="A language's code, or auto.", examples=["es"])
    target: str = Field(description="A language's code.", examples=["en"])


class Glossed(Languages):
    glossary: Any = Field(
        None,
        description="Terms for this request: an object from source to target, or a list of "
        "[source, target] rows. In a form, the same as JSON text.",
        examples=[{"banco": "bench"}],
    )


class Translate(Glossed):
    q: str | list[str] = Field(description="A text, or a list.", examples=["Los bancos verdes."])
    format: str = Field("text", description="text, html, or another format that is not binary.")
    alternatives: int = Field(0, description=f"Other translations, {MAX_ALTERNATIVES} at most.")


class Explain(Glossed):
    q: str = Field(examples=["Los bancos verdes."])


class Detect(Keyed):
    q: str | list[str] = Field(examples=["¿Dónde está la estación?"])


class TranslateFile(Glossed):
    file: File
    format: str = Field("", description="By default, that of the file's extension.")
    encoding: str = Field("", description="By default, it is detected.")


class ReadGlossary(Languages):
    file: File


class ApyTranslate(BaseModel):
    q: str
    langpair: str = Field(description="Two codes of two or three letters.", examples=["spa|eng"])
    markUnknown: str = Field("yes", description="Whether unknown words get a star.")
    format: str = Field("", description="txt or html. By default, html if the text has tags.")
    deformat: str = ""
    key: str = Field("", description="The API key.")


def documented_body(model: type[BaseModel], example: object) -> dict[str, Any]:
    """For OpenAPI: the model as the body, and `example` as the answer."""
    kinds = ["application/json", "application/x-www-form-urlencoded"]
    kinds = ["multipart/form-data"] if "file" in model.model_fields else kinds
    content = {kind: {"schema": model.model_json_schema()} for kind in kinds}
    return {"requestBody": {"required": True, "content": content}, **documented_answer(example)}


def documented_query(model: type[BaseModel], example: object) -> dict[str, Any]:
    schema = model.model_json_schema()
    parameters = [
        {"name": name, "in": "query", "required": name in schema["required"], "schema": own}
        | {"description": own.get("description", "")}
        for name, own in schema["properties"].items()
    ]
    return {"parameters": parameters, **documented_answer(example)}


def documented_answer(example: object) -> dict[str, Any]:
    return {"responses": {"200": {"content": {"application/json": {"example": example}}}}}
