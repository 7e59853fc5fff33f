import pytest

from lm_build.custom import user_model_folder
from metis.base.errors import MetisError
from metis.memory.units import memory_folder


@pytest.mark.parametrize("folder_of", [memory_folder, user_model_folder])
def test_models_and_memories_take_the_same_names(folder_of):
    for name in ("a", "_draft", "2024.v1-ñ", "x" * 60):
        assert folder_of(name).name == name
    for name in ("", ".hidden", "-x", "..", "a/b", "a b", "a:b", "a\n", "x" * 61):
        with pytest.raises(MetisError, match="cannot name a"):
            folder_of(name)
