using System.Text;
using KllrGpu.Catalogs.Tests.Tables;

namespace KllrGpu.Catalogs.Tests.Text.Bytes;

public sealed class TextSourceTests : TextTestBase
{
    private static readonly byte[] Numbers = Encoding.ASCII.GetBytes(
        "x,y\n" + string.Concat(Enumerable.Range(0, 150).Select(row => $"{row},{row * row}\n")));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    [InlineData("latin1", false)]
    public void NamesAndValuesSurviveAnyEncoding(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. mark ? encoding.Preamble : [], .. encoding.GetBytes("x,größe,note\n1,2,é\n")];

        Assert.Equal([[1], [2]], CatalogFile.Open(Write(bytes)).Load("x", "größe"));
        Assert.Equal([[1], [2]], CatalogFile.Open(Write(Gzip(bytes))).Load("x", "größe"));
    }

    [Fact]
    public void GzipMayHaveSeveralMembersAndPadding()
    {
        byte[] members = [.. Gzip(Numbers[..700]), .. Gzip(Numbers[700..])];
        Assert.Equal(150, CatalogFile.Open(Write(members)).Load("x")[0].Length);
        Assert.Equal(150, CatalogFile.Open(Write([.. members, .. new byte[512]])).Load("x")[0].Length);
    }

    [Fact]
    public void GzipCutShortAtAnyByteIsRefused()
    {
        byte[] first = Gzip(Numbers[..700]), whole = [.. first, .. Gzip(Numbers[700..])];
        Assert.All(
            Enumerable.Range(2, whole.Length - 2).Where(length => length != first.Length),
            length => Passes.Refused<CatalogException>(
                () => CatalogFile.Open(Write(whole[..length])).Load("x"), "gzip"));
    }

    [Fact]
    public void GzipWithADamagedSecondMemberOrChecksumIsRefused()
    {
        byte[] first = Gzip(Numbers[..700]), whole = [.. first, .. Gzip(Numbers[700..])];
        Assert.All([first.Length, whole.Length - 6], at =>
        {
            byte[] damaged = [.. whole];
            damaged[at] ^= 1;
            Passes.Refused<CatalogException>(() => CatalogFile.Open(Write(damaged)).Load("x"), "gzip");
        });
    }

    [Theory]
    [InlineData("BZh91AY&SY", "bzip2")]
    [InlineData("<?xml version='1.0'?>\n<VOTABLE>", "VOTable")]
    [InlineData("<!doctype html>\n", "web page")]
    [InlineData("version https://git-lfs.github.com/spec/v1\n", "git lfs pull")]
    [InlineData("\0\0\0\0\u0001\u0002", "not text")]
    public void OtherKindsOfFileAreNamed(string start, string cause) => AssertRefused(start, "x", cause);
}
